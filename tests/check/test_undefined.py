"""What the language leaves undefined blocks a proof and is named, unless it is proved not to matter."""

import pytest
from harness import ROOT, axmed_json, write

TRAPS = ROOT / "tests/check/traps"
MIDDLE = "(a < b ? (b < c ? b : a < c ? c : a) : (a < c ? a : b < c ? c : b))"
RARE = "(t == 16'd40503)"  # Random inputs seldom have this median.


@pytest.mark.parametrize(
    "arguments, words",
    [
        ("row_overrun.v", ["Not proved", "index 3 in w[0][3]", "row_overrun.v:12"]),
        ("row_overrun_write.v", ["Not proved", "index i in w[0][i]", "row_overrun_write.v:7"]),
        ("unique_case.sv", ["Not proved", "two items", "unique_case.sv:4"]),
        ("initialiser.sv", ["Not proved", "xxxxxxxx"]),
        ("reversed_assign.v", ["Not proved", "nothing drives m"]),
        ("rare_division.v", ["Not proved", "division by zero", "rare_division.v:5"]),
        ("race.v", ["Not proved", "race", "race.v:4"]),
        ("resize_signed.vhd", ["Wrong"]),
        ("large_literal.vhd", ["Wrong", "disagree"]),
        ("unused_tap.v --input t0 --input t1 --input t2", ["not exact", "t2 is never read"]),
    ],
)
def test_designs_that_were_once_proved(arguments, words):
    file, *flags = arguments.split()
    result = axmed_json("check", TRAPS / file, "--top", "top", *flags, status=1)
    assert result["exact"] is False and all(word in result["verdict"] for word in words), result["verdict"]
    assert "rare" not in file or result["counterexample"]["expected"] == 40503


def verilog(body):
    heading = "module top(input clk, rst_n, input [15:0] a, b, c, output logic [15:0] m);"
    return write("m.sv", f"{heading}\n  wire [15:0] t = {MIDDLE};\n{body}\nendmodule\n")


STAGE = "module stage(input clk, input [15:0] d, output reg [15:0] q); always @(posedge clk) q {} d;"

# Each design has a hole, and what fills it to make it harmful and harmless.
VERILOG = {
    "column": ("wire [15:0] w[2][2]; assign w[0][0] = t, w[0][1] = 0, w[1][0] = t, w[1][1] = 0; assign m = w[0][#];",
               f"{RARE} ? 2 : 0", f"{RARE} ? 0 : 0", "out of range"),
    "negative column": ("wire [15:0] w[0:1][0:1]; assign w[0][0] = 0, w[0][1] = t, w[1][0] = t, w[1][1] = 0;"
                        "assign m = w[1][#];", "-1", "0", "index -1"),
    "wide index": ("reg [15:0] w[0:3]; always @* begin w[0] = t; w[1] = 0; w[2] = 0; w[3] = 0; m = w[#]; end",
                   f"{{{RARE}, 2'd0}}", "{1'b0, t[0] & !t[0]}", "out of range"),
    "offset array": ("wire [15:0] p, w[4:5], q; assign w[4] = t, w[5] = 0; assign m = w[#];",
                     f"{RARE} ? 6 : 4", f"{RARE} ? 4 : 4", "out of range"),
    "array type": ("typedef logic [15:0] word; word w[2]; always_comb begin w[0] = t; w[1] = 0; m = w[#]; end",
                   f"{RARE} ? 2 : 0", "t < 0", "out of range"),
    "in a generate block": ("if (1) begin : g wire [15:0] w[0:1]; assign w[0] = t, w[1] = 0; end assign m = g.w[#];",
                            f"{RARE} ? 2 : 0", "t < 0", "out of range"),
    "write": ("reg [15:0] w[0:1]; always @(posedge clk) begin w[0] <= t; w[#] <= t; end assign m = w[1];",
              f"{{{RARE}, 1'b1}}", "1", "out of range"),
    "last turn of a loop": ("reg [15:0] w[0:1][0:1]; always @(posedge clk) for (int i = 0; i < 3; i++) # <= t;"
                            "assign m = w[1][0];", "w[0][i]", "w[i][0]", "w[0][i]"),
    "part of a vector": ("wire [31:0] two = {t, t}; assign m = two[# +: 16];",
                         f"({RARE} ? 6'd32 : 6'd0)", f"({RARE} ? 6'd16 : 6'd0)", "out of range"),
    "remainder": ("wire [1:0] d = #; assign m = t + (2'd0 % d);", f"!{RARE}", f"1 + {RARE}", "division by zero"),
    "guarded division": ("wire [1:0] d = t[1:0]; assign m = # ? t : t + 2'd0 / d;", "d == 1", "d == 0", "by zero"),
    "x in every branch": ("wire [1:0] d = #, q = a[1:0] / d; always @* begin m = 0; if (q < 2) m = t;"
                          "else if (q >= 2) m = t; end", "|(a ^ 16'd40504)", "1", "disagree"),
    "wildcard": ("always @* # (t) 16'h9e3?: m = t; 16'h9e37: m = 0; default: m = t; endcase", "case", "casez",
                 "no wildcard"),
    "decimal wildcard": ("always @* # (t) 16'dz: m = t; 16'h9e37: m = 0; default: m = t; endcase", "case", "casez",
                         "no wildcard"),
    "named wildcard": ("localparam ANY = 16'h9e3#; always @* casez (t) ANY: m = t; 16'h9e37: m = 0; default: m = t;"
                       "endcase", "x", "?", "no wildcard"),
    "parallel comment": ("always @* case (1'b1) // synopsys parallel_case\n t[0]: m = t; #: m = t + t[0];"
                         "default: m = t; endcase", "t == 40503", "t == 40502", "two items"),
    "parallel attribute": ("always @* (* parallel_case *) casez (t[1:0]) 2'b?1: m = t; 2'b00: m = t; 2'b#: m = t | 2;"
                           "endcase", "??", "10", "two items"),
    "unique": ("always_comb unique case (1'b1) !t[0]: m = t; t[0]: m = t; #: m = 16'hffff; endcase",
               RARE, "t < 0", "two items"),
    "priority": ("always_comb begin m = 0; priority case (1'b1) #: m = t; !t[0]: m = t; endcase end",
                 f"t[0] && !{RARE}", "t[0]", "no item"),
    "full comment": ("always @* case (t[1:0]) /* synthesis full_case */ 0, 1: m = t; #: m = t; endcase",
                     "2", "2, 3", "no item"),
    "table": ("reg [15:0] rom[0:1]; initial begin rom[0] = 0; # end assign m = t + rom[t == 40503];",
              "", "rom[1] = 0;", ""),
    "memory": ("reg [15:0] ram[0:1]; always @(posedge clk) ram[0] <= t; assign m = ram[#];", "1", "0", ""),
    "x by default": ("always @* case (t[1:0]) 0, 1: m = t; #: m = t; default: m = 'x; endcase", "2", "2, 3", ""),
    "z by default": (f"always @* case ({{{RARE}, t[0]}}) 0: m = t; 1: m = t | 1; # default: m = 'z; endcase",
                     "", "2, 3: m = t;", "undefined value"),
    "reversed": ("wire [15:0] u; assign m = u; assign #;", "t = u", "u = t", "nothing drives u"),
    "race through logic": ("reg [15:0] r; always @(posedge clk) r # t; wire [15:0] s = ~r;"
                           "always @(posedge clk) m <= ~s;", "=", "<=", "race"),
    "race of instances": ("wire [15:0] r; stage s(clk, t, r), u(clk, r, m); endmodule " + STAGE.format("#"),
                          "=", "<=", "race"),
    "race with a reset": ("reg [15:0] r; always @(negedge rst_n or posedge clk) if (!rst_n) r # 0; else r # t;"
                          "always @(posedge clk) m <= r;", "=", "<=", "race"),
    "race from a task": ("reg [15:0] r; task load; r # t; endtask always @(posedge clk) load;"
                         "always @(posedge clk) m <= r;", "=", "<=", "race"),
    "race in a memory": ("reg [15:0] r[0:1]; always @(posedge clk) r[t < 0] # t; always @(posedge clk) m <= r[0];",
                         "=", "<=", "race"),
    "named block": ("always_comb unique case (t[0]) 0: begin : even logic [15:0] u; u = t; m = u; end : even"
                    " #: m = t | 1; endcase", "0, 1", "1", "two items"),
    "escaped name": ("wire [15:0] \\w+ [0:1]; assign \\w+ [0] = t, \\w+ [1] = 0; assign m = \\w+ [#];",
                     f"{RARE} ? 2 : 0", "t < 0", "out of range"),
    "item twice": ("always_comb unique case (t[1:0]) 0, 1: m = t; 2: m = t; #: m = t | 1; default: m = t; endcase",
                   "2", "3", "two items"),
    "temporary": ("reg [15:0] r, s; always @(posedge clk) begin r = t; s <= r; end always @(posedge clk) m <= #;",
                  "r", "s", "race"),
}  # fmt: skip


@pytest.mark.parametrize("name", VERILOG)
def test_verilog(name):
    body, harmful, harmless, cause = VERILOG[name]
    result = axmed_json("check", verilog(body.replace("#", harmless)), "--top", "top")
    assert result["exact"] is True and result["simulator"] == "Icarus Verilog", result["verdict"]
    result = axmed_json("check", verilog(body.replace("#", harmful)), "--top", "top", status=1)
    assert not result["proved"] and cause in result["verdict"], result["verdict"]


def test_either_order_of_two_items_that_overlap_is_named():
    lines = (TRAPS / "unique_case.sv").read_text().splitlines()
    lines[4:6] = lines[5], lines[4]
    assert "two items" in axmed_json("check", write("m.sv", "\n".join(lines)), status=1)["verdict"]


def test_a_design_that_yosys_reads_only_without_the_guards_is_not_proved():
    function = "function integer f(input integer n); unique case (n) 0: f = 1; default: f = 0; endcase endfunction"
    result = axmed_json("check", verilog(function + " localparam K = f(1); assign m = t + K;"))
    assert result["exact"] is None and "were only simulated" in result["verdict"]


def vhdl(declarations, body):
    return write(
        "m.vhd",
        f"""library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity top is port (clk : in std_logic; a, b, c : in unsigned(15 downto 0); m : out unsigned(15 downto 0)); end;
        architecture rtl of top is signal t : unsigned(15 downto 0) := x"0000"; {declarations} begin
        t <= b when (a < b) = (b < c) else c when (a < b) = (a < c) else a;
\t{body} end;""",
    )


WORDS = "type words is array (0 to {}) of unsigned(15 downto 0); signal w : words; signal k : natural range 0 to {};"

VHDL = {
    "narrower range": ("signal n : natural range 0 to 65535; signal k : natural range 0 to 65536;",
                       "k <= # when t = 40503 else 0; n <= to_integer(t) + k; m <= to_unsigned(n, 16);",
                       "65536", "0", "out of its range (m.vhd:5)"),
    "variable": ("", "process (t) variable v : integer range 0 to 65535; begin v := to_integer(t);"
                 "if t = 40503 then v := v + #; end if; m <= to_unsigned(v, 16); end process;", "65536", "0", "range"),
    "range of the same width": ("signal n : natural range 0 to #;",
                                'n <= to_integer(t xor x"61c8"); m <= to_unsigned(n, 16) xor x"61c8";',
                                "65534", "65535", "bound check"),
    "wide index": (WORDS.format(1, 2), 'w <= (t, x"0000"); k <= # when t = 40503 else 0; m <= w(k);', "2", "0",
                   "range"),
    "index of the same width": (WORDS.format(2, 3), "w <= (t, not t, t); k <= # when t = 40503 else 0; m <= w(k);",
                                "3", "2", "index"),
    "division": ("signal d : unsigned(1 downto 0) := \"01\";", 'd <= "#" when t = 40503 else "01"; m <= t + "00" / d;',
                 "00", "10", "division by zero"),
    "literal": ("", 'm <= t when t /= 40503 or t = # else x"0000";', "106039", "40503", "disagree"),
    "signed resize": ("signal s : signed(16 downto 0);", "s <= signed(# & t); m <= unsigned(resize(s, 16));",
                      "'0'", "t(15)", "Wrong"),
    "sign kept by resize": ("signal s : signed(16 downto 0);",
                            "s <= signed(t(15) & '0' & t(14 downto 0)); m <= #;",
                            "resize(unsigned(s), 16)", "unsigned(resize(s, 16))", "Wrong"),
    "sensitivity list": ("", "process (#) begin m <= t; end process;", "a", "t", "disagree"),
    "delayed clock": ("signal late : std_logic; signal r : unsigned(15 downto 0);",
                      "late <= clk; r <= t when rising_edge(clk); m <= r when rising_edge(#);", "late", "clk",
                      "disagree"),
}  # fmt: skip


@pytest.mark.parametrize("name", VHDL)
def test_vhdl(name):
    declarations, body, harmful, harmless, cause = VHDL[name]
    result = axmed_json("check", vhdl(declarations.replace("#", harmless), body.replace("#", harmless)))
    assert result["exact"] is True and result["simulator"] == "GHDL", result["verdict"]
    result = axmed_json("check", vhdl(declarations.replace("#", harmful), body.replace("#", harmful)), status=1)
    assert not result["proved"] and cause in result["verdict"], result["verdict"]


def test_a_vhdl_signal_that_nothing_reads_can_be_an_input():
    declared = "signal t0, t1, t2 : unsigned(15 downto 0);"
    body = "t0 <= a when rising_edge(clk); t1 <= t0 when rising_edge(clk); t2 <= t1; m <= t0 when t0 < t1 else t1;"
    result = axmed_json("check", vhdl(declared, body), *"--input t0 --input t1 --input t2".split(), status=1)
    assert "t2 is never read" in result["verdict"]
