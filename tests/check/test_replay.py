"""Counterexamples replay, as they are printed, in Icarus and GHDL; and an output that is no number has its cause."""

import json
import re

import pytest
from harness import axmed, axmed_json, run, write
from simulators import ghdl

MIDDLE = "(a < b ? (b < c ? b : a < c ? c : a) : (a < c ? a : b < c ? c : b))"
PORTS = "input clk, input [7:0] a, b, c, output reg [7:0] m"


def printed(*arguments):
    """The verdict, the output, the lines of settings and the clocks to wait."""
    said = axmed("check", *arguments, status=1).stdout
    wait = re.search(r"read the result (\d+) clock", said)
    steps = [
        re.findall(r"(\S[^=]*?) = (-?\d+),? ?", line) for line in said.splitlines() if re.match(r"    \w.* = ", line)
    ]
    return said.splitlines()[0], re.search(r"\] gives (.*), not", said)[1], steps, int(wait[1]) if wait else 0


def in_icarus(ports, steps, wait):
    tick = "#1 clk = 1; #1 clk = 0;"
    lines = ["".join(f"{name} = {value}; " for name, value in step) for step in steps] + [""] * wait
    declared = ports.replace(", output reg", "; wire").replace(", input", "; reg").replace("input", "reg")
    write(
        "tb.v",
        f"module tb; {declared}; dut dut(.*);\n"
        f'initial begin clk = 0; {tick.join(lines)} #1 $display("%0d", m); end endmodule',
    )
    run("iverilog", "-g2012", "-o", "sim", "dut.v", "tb.v")
    return run("vvp", "-n", "sim").stdout.strip()


@pytest.mark.parametrize(
    "ports, body, flags, words, steps",
    [
        (
            "input clk, input [0:23] w, output reg [7:0] m",
            "always @* m = w[0:7] < w[8:15] ? w[0:7] : w[8:15];",
            "",
            "",
            1,
        ),
        ("input clk, input [27:4] w, output reg [7:0] m", "always @(posedge clk) m <= w[11:4];", "", "", 1),
        (PORTS, f"always @(posedge clk) if ({MIDDLE} != c) m <= {MIDDLE};", "", "m keeps its value", 2),
        (PORTS, f"always @* if (a != 77) m = {MIDDLE};", "", "m keeps its value", 2),
        (
            PORTS,
            f"reg [7:0] inner; always @(posedge clk) begin if (a < 200) inner <= {MIDDLE}; m <= inner; end",
            "",
            "inner keeps its value",
            2,
        ),
        (
            "input clk, input [7:0] a, b, late, output reg [7:0] m",
            f"reg [7:0] c, d; always @(posedge clk) {{d, c, m}} <= {{late, d, {MIDDLE}}};",
            "",
            "paths differ",
            3,
        ),
        (
            "input clk, input signed [7:0] a, output reg signed [7:0] m",
            "reg signed [7:0] b, c; always @(posedge clk) {b, c, m} <= {a, b, a < c ? b : c};",
            "",
            "",
            3,
        ),
    ],
)
def test_verilog(ports, body, flags, words, steps):
    write("dut.v", f"module dut({ports}); {body} endmodule")
    verdict, output, lines, wait = printed("dut.v", *flags.split())
    assert words in verdict and steps <= len(lines) <= (30 if "keeps" in words else steps)
    assert in_icarus(ports, lines, wait) == output


@pytest.mark.parametrize(
    "body, words",
    [
        ("", "Nothing drives m"),
        (f"wire [7:0] open; always @* m = a == 77 ? open : {MIDDLE};", "Nothing drives open"),
        (f"always @* if (a == 77) m = 8'bx; else m = {MIDDLE};", "m is given an undefined value"),
        (
            f"always @* case (a[1:0]) 0: m = {MIDDLE}; 1, 2: m = {MIDDLE} | (a & ~a); default: m = 8'bx; endcase",
            "undefined",
        ),
        (
            f"wire [7:0] k [0:2]; assign k[0] = {MIDDLE}, k[1] = k[0], k[2] = k[0]; always @* m = k[a[1:0]];",
            "undefined",
        ),
    ],
)
def test_an_undefined_output_is_no_number(body, words):
    write("dut.v", f"module dut({PORTS}); {body} endmodule")
    verdict, output, lines, wait = printed("dut.v")
    assert words in verdict and output == "an undefined value" and in_icarus(PORTS, lines, wait) in "xz"
    assert axmed_json("check", "dut.v", status=1)["counterexample"]["output"] is None


def test_a_register_that_only_the_reset_loads_is_not_blamed():
    write(
        "dut.v",
        f"module dut(input rst, {PORTS}); reg [7:0] mask;\n"
        f"always @(posedge clk) if (rst) mask <= 255; else m <= {MIDDLE} & mask; endmodule",
    )
    assert "no input was found that loads mask" in axmed("check", "dut.v", status=2).stderr


@pytest.mark.parametrize(
    "declaration, first, second, literal",
    [
        ("array (0 to 2) of unsigned(7 downto 0)", "w(0)", "w(1)", "to_unsigned({}, 8)"),
        ("array (3 downto 1) of unsigned(0 to 7)", "w(1)", "w(2)", "to_unsigned({}, 8)"),
        ("array (0 to 0, 1 to 3) of unsigned(7 downto 0)", "w(0, 1)", "w(0, 2)", "to_unsigned({}, 8)"),
        ("array (0 to 2) of integer range 10 to 200", "to_unsigned(w(0), 8)", "to_unsigned(w(1), 8)", "{}"),
        ("record v : unsigned(0 to 23); end record", "w.v(0 to 7)", "w.v(8 to 15)", "to_unsigned({}, 8)"),
    ],
)
def test_vhdl(declaration, first, second, literal):
    context = "library ieee; use ieee.numeric_std.all;"
    write(
        "dut.vhd",
        f"""{context} package kinds is type three is {declaration}; end;
        {context} use work.kinds.all; entity dut is port (w : in three; m : out unsigned(7 downto 0)); end;
        architecture a of dut is begin m <= minimum({first}, {second}); end;""",
    )
    example = json.loads(axmed("check", "dut.vhd", "--json", status=1).stdout)["counterexample"]
    assert example["output"] == min(example["input"][:2])
    _, output, (line,), _ = printed("dut.vhd")
    write(
        "tb.vhd",
        f"""{context} use work.kinds.all; entity tb is end;
        architecture a of tb is signal w : three; signal m : unsigned(7 downto 0); begin
          dut : entity work.dut port map (w, m);
          process begin {"".join(f"{name} <= {literal.format(value)};" for name, value in line)}
            wait for 1 ns; report "gives " & to_string(to_integer(m)) & "."; wait; end process; end;""",
    )
    assert f"gives {output}." in ghdl("08", "tb", "dut.vhd", "tb.vhd")
