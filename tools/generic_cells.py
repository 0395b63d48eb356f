#!/usr/bin/python3
"""Prints src/synthesis/generic.lib, the cells that axmed uses where it has no others.

The cells stand for no real process. Their figures follow from counts of transistors and from the method of logical
effort (Sutherland, Sproull and Harris, 1999), so that their sizes and speeds relative to each other are plausible:

    area     = AREA_PER_TRANSISTOR * (transistors + 2)
    pin load = UNIT_LOAD * logical effort
    delay    = UNIT_DELAY * (parasitic delay + load / (drive * UNIT_LOAD)) + SLEW_SHARE * input slew
    energy   = ENERGY_PER_TRANSISTOR * transistors, inside the cell, for each change of its output
"""

from collections.abc import Callable
from typing import NamedTuple

VOLTS = 1.2
AREA_PER_TRANSISTOR = 4
UNIT_LOAD = 0.004  # pF, of the smallest inverter's input.
UNIT_DELAY = 0.01  # ns, for that inverter to drive another, without its own parasitic delay.
SLEW_SHARE = 0.15
SETUP = 0.1  # ns
ENERGY_PER_TRANSISTOR = 0.001  # pJ
LEAKAGE_PER_TRANSISTOR = 0.01  # nW
SLEWS = (0.01, 2.0)  # The points of every table, in ns and pF. The figures are linear in both, so two will do.
LOADS = (0.001, 1.0)


class Cell(NamedTuple):
    """The logical effort of every input, and the parasitic delay, are in units of the smallest inverter's."""

    name: str
    function: str
    sense: str
    transistors: int
    effort: float
    parasitic: float
    drive: int = 1
    state: str = ""


CELLS = [
    *(Cell(f"INVX{drive}", "!A", "negative", 2 * drive, drive, 1, drive) for drive in (1, 2, 4)),
    *(Cell(f"BUFX{drive}", "A", "positive", 2 + drive, 1, 2 + drive, drive) for drive in (2, 4, 8)),
    Cell("NAND2X1", "!(A&B)", "negative", 4, 4 / 3, 2),
    Cell("NAND3X1", "!(A&B&C)", "negative", 6, 5 / 3, 3),
    Cell("NOR2X1", "!(A|B)", "negative", 4, 5 / 3, 2),
    Cell("NOR3X1", "!(A|B|C)", "negative", 6, 7 / 3, 3),
    Cell("AND2X1", "A&B", "positive", 6, 4 / 3, 4),
    Cell("OR2X1", "A|B", "positive", 6, 5 / 3, 4),
    Cell("AOI21X1", "!((A&B)|C)", "negative", 6, 2, 3),
    Cell("OAI21X1", "!((A|B)&C)", "negative", 6, 2, 3),
    Cell("AOI22X1", "!((A&B)|(C&D))", "negative", 8, 2, 4),
    Cell("OAI22X1", "!((A|B)&(C|D))", "negative", 8, 2, 4),
    Cell("XOR2X1", "A^B", "non", 12, 3, 5),
    Cell("XNOR2X1", "!(A^B)", "non", 12, 3, 5),
    Cell("MUX2X1", "(A&!C)|(B&C)", "non", 12, 2, 7),
    Cell("DFFX1", "IQ", "non", 22, 1.5, 12, state='ff (IQ, IQN) { next_state : "D"; clocked_on : "C"; }'),
    Cell("LATCH", "IQ", "non", 14, 1.5, 9, state='latch (IQ, IQN) { data_in : "D"; enable : "C"; }'),
]


def tables(names: str, figure: Callable[[float, float], float]) -> str:
    """A table for each of the names, with a figure for each input slew and output load."""
    rows = ", ".join('"' + ", ".join(f"{figure(slew, load):.4g}" for load in LOADS) + '"' for slew in SLEWS)
    return "".join(f"\n        {name} (delay) {{ values ({rows}); }}" for name in names.split())


def scalars(names: str, value: float) -> str:
    return "".join(f' {name} (scalar) {{ values ("{value:.4g}"); }}' for name in names.split())


def cell_text(cell: Cell) -> str:
    def own_delay(load: float) -> float:
        return UNIT_DELAY * (cell.parasitic + load / (cell.drive * UNIT_LOAD))

    inputs = "CD" if cell.state else sorted(set(cell.function) & set("ABCD"))
    energy = ENERGY_PER_TRANSISTOR * cell.transistors
    text = f"  cell ({cell.name}) {{\n    area : {AREA_PER_TRANSISTOR * (cell.transistors + 2)};"
    text += f" cell_leakage_power : {LEAKAGE_PER_TRANSISTOR * cell.transistors:.4g}; {cell.state}".rstrip() + "\n"
    for name in inputs:
        text += f"    pin ({name}) {{ direction : input; capacitance : {UNIT_LOAD * cell.effort:.4g};"
        if cell.state and name == "C":  # About half of the cell's transistors switch with its clock.
            text += f" clock : true;\n      internal_power () {{{scalars('rise_power fall_power', energy / 2)} }}"
        if cell.state.startswith("ff") and name == "D":
            text += '\n      timing () { related_pin : "C"; timing_type : setup_rising;\n       '
            text += scalars("rise_constraint fall_constraint", SETUP) + " }"
        text += " }\n"
    text += f'    pin (Y) {{ direction : output; function : "{cell.function}";\n'
    for cause in "C" if cell.state else inputs:  # ABC crashes on a timing group that lists several pins.
        text += f'      timing () {{ related_pin : "{cause}"; timing_sense : {cell.sense}_unate;'
        text += " timing_type : rising_edge;" if cell.state else ""
        text += tables("cell_rise cell_fall", lambda slew, load: own_delay(load) + SLEW_SHARE * slew)
        text += tables("rise_transition fall_transition", lambda slew, load: own_delay(load))
        text += f' }}\n      internal_power () {{ related_pin : "{cause}";\n       '
        text += scalars("rise_power fall_power", energy) + " }\n"
    return text + "    }\n  }\n"


def main() -> None:
    print("/* axmed's generic cells. They stand for no real process. tools/generic_cells.py writes this file. */")
    print('library (axmed_generic) {\n  delay_model : table_lookup; time_unit : "1ns"; voltage_unit : "1V";')
    print(f'  leakage_power_unit : "1nW"; capacitive_load_unit (1, pf); nom_voltage : {VOLTS};')
    for kind, percent in [("input", 50), ("output", 50), ("slew_lower", 20), ("slew_upper", 80)]:
        print(f"  {kind}_threshold_pct_rise : {percent}; {kind}_threshold_pct_fall : {percent};")
    print("  lu_table_template (delay) {")
    print("    variable_1 : input_net_transition; variable_2 : total_output_net_capacitance;")
    print(f'    index_1 ("{SLEWS[0]}, {SLEWS[1]}"); index_2 ("{LOADS[0]}, {LOADS[1]}");\n  }}')
    print("".join(map(cell_text, CELLS)) + "}")


if __name__ == "__main__":
    main()
