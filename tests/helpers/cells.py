"""A small library of made-up cells, as Liberty and as Verilog, whose figures a test can choose."""

# By name: the function in Liberty and in Verilog, and the delay in ps.
GATES = {
    "BUF": ("A", "A", 30),
    "INV": ("!A", "~A", 20),
    "AND": ("(A B)", "A & B", 50),
    "NAND": ("(A*B)'", "~(A & B)", 30),
    "NOR": ("!(A | B)", "~(A | B)", 40),
}
CLOCK_TO_OUTPUT = 70


def library(volts=2, pin=0.01, energy=lambda cell, pin: [("", 0.1, 0.3)], leakage=0.001, scale=1, gate_cell=False):
    """`energy` gives a pin's tables: a condition, and pJ for a rise and a fall. With a scale of 1000, the units are
    ps, fF and µW in place of ns, pF and mW."""

    def table(kind, template, value):
        row = f'"{value * scale}, {value * scale}"'
        return f"{kind}({template}) {{ values({row}, \\\n{row}); }}"

    def power(cell, name, related=""):
        return "".join(
            f"internal_power() {{ {related} "
            + (f'when : "{when}"; ' if when else "")
            + f"{table('rise_power', 'power', rise)} {table('fall_power', 'power', fall)} }}\n"
            for when, rise, fall in energy(cell, name)
        )

    def inputs(cell, *names):
        return "".join(
            f"pin({name}) {{ direction : input; capacitance : {pin * scale}; {more} {power(cell, name)} }}\n"
            for name, more in names
        )

    def output(cell, function, sources, delay, kind="", more=""):
        tables = "".join(table(k, "delay", delay / 1000) for k in ("cell_rise", "cell_fall"))
        tables += "".join(table(k, "delay", 0.01) for k in ("rise_transition", "fall_transition"))
        related = [f'related_pin : "{source}";' for source in sources]
        arcs = "".join(f"timing() {{ {each} {kind} {tables} }}\n{power(cell, 'Y', each)}" for each in related)
        return f"pin(Y) {{ direction : output; {function} {more} {arcs} }}\n"

    setup = "".join(table(kind, "check", 0.02) for kind in ("rise_constraint", "fall_constraint"))
    data = f'timing() {{ related_pin : "C"; timing_type : setup_rising; {setup} }}'
    edge = "timing_type : rising_edge;"
    cells = {}
    for name, (function, _, delay) in GATES.items():
        names = [letter for letter in "AB" if letter in function]
        sense = "positive" if name in ("BUF", "AND") else "negative"
        cells[name] = inputs(name, *[(letter, "") for letter in names])
        cells[name] += output(name, f'function : "{function}";', names, delay, f"timing_sense : {sense}_unate;")
    cells["DFF"] = 'ff(S, SN) { next_state : "D"; clocked_on : "C"; }\n' + inputs(
        "DFF", ("C", "clock : true;"), ("D", data)
    )
    cells["DFF"] += output("DFF", 'function : "S";', "C", CLOCK_TO_OUTPUT, edge)
    cells["LAT"] = 'latch("S", "SN") { data_in : "D"; enable : "!C"; }\n' + inputs("LAT", ("D", ""), ("C", ""))
    cells["LAT"] += output("LAT", 'function : "S";', "D", 60)
    if gate_cell:
        marks = [("T", "test"), ("E", "enable"), ("C", "clock")]
        cells["ICG"] = 'clock_gating_integrated_cell : "latch_posedge_precontrol";\n'
        cells[
            "ICG"
        ] += 'statetable("C E T", "M") { table : "L L L : - : L, L L H : - : H, L H - : - : H, H - - : - : N"; }\n'
        cells["ICG"] += 'pin(M) { direction : internal; internal_node : "M"; }\n'
        cells["ICG"] += inputs("ICG", *[(name, f"clock_gate_{role}_pin : true;") for name, role in marks])
        cells["ICG"] += output("ICG", 'state_function : "(C*M)";', "C", 60, more="clock_gate_out_pin : true;")
    index = f'index_1("{0.01 * scale}, {scale}"); index_2("{0.01 * scale}, {scale}");'
    time, capacitance, watts = ("ns", "pf", "mW") if scale == 1 else ("ps", "ff", "uW")
    thresholds = "".join(
        f"{kind}_threshold_pct_{edge} : {share};\n"
        for kind, share in [("input", 50), ("output", 50), ("slew_lower", 20), ("slew_upper", 80)]
        for edge in ("rise", "fall")
    )
    return (
        f"""library(made_up) {{
delay_model : table_lookup; time_unit : "1{time}"; voltage_unit : "1V"; leakage_power_unit : "1{watts}";
capacitive_load_unit(1, {capacitance}); nom_voltage : {volts};
{thresholds}
lu_table_template(delay) {{ variable_1 : input_net_transition; variable_2 : total_output_net_capacitance; {index} }}
lu_table_template(check) {{ variable_1 : related_pin_transition;
  variable_2 : constrained_pin_transition; {index} }}
power_lut_template(power) {{ variable_1 : input_transition_time; variable_2 : total_output_net_capacitance; {index} }}
"""
        + "".join(
            f"cell({name}) {{ area : {len(name)}; cell_leakage_power : {leakage * scale};\n{body}}}\n"
            for name, body in cells.items()
        )
        + "}\n"
    )


def models(counted=False):
    """With `counted`, flip-flops start at 0, and cells have delays,
    and count their outputs' changes in tb: all, and those at its probe."""
    counting = (
        """reg seen;
      always @(Y) tb.changes = tb.changes + 1;
      always @(tb.probe) begin if (Y !== seen) tb.settled = tb.settled + 1; seen = Y; end"""
        * counted
    )
    text = ""
    for name, (_, function, delay) in GATES.items():
        ports = ", ".join(f"input {letter}" for letter in "AB" if letter in function)
        text += (
            f"module {name}({ports}, output Y); assign {f'#{delay}' * counted} Y = {function}; {counting} endmodule\n"
        )
    return f"""{text}
    module DFF(input C, input D, output reg Y); {'initial Y = 0;' * counted}
      always @(posedge C) Y <= {f'#{CLOCK_TO_OUTPUT}' * counted} D; {counting} endmodule
    module LAT(input C, input D, output reg Y); always @* if (!C) Y = D; endmodule
    module ICG(input C, input E, input T, output Y); reg open;
      always @* if (!C) open = E | T; assign Y = C & open; endmodule
    """
