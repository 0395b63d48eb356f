"""Small medians are mutated at random. Whatever check then proves must pass a bench that is written here, and that
tries every input."""

import random
import re

import pytest
from harness import axmed, run, write

VERILOG = """module top(input clk, input [2:0] a, b, c, output logic [2:0] m);
  logic [2:0] w [0:1][0:1];
  logic [2:0] lo, hi, spare;
  wire [1:0] one = 2'd1;
  wire [8:0] bus = {c, b, a};
  always @(posedge clk) begin
    for (int i = 0; i < 2; i++) w[0][i] <= bus[3 * i +: 3];
    w[1][0] <= c / one;
    w[1][1] <= c;
  end
  always @* begin
    lo = w[0][0] < w[0][1] ? w[0][0] : w[0][1];
    hi = w[0][0] < w[0][1] ? w[0][1] : w[0][0];
  end
  assign spare = w[1][lo[0]];
  always @(posedge clk)
    unique case (1'b1)
      spare < lo: m <= lo;
      spare > hi: m <= hi;
      default: m <= spare;
    endcase
endmodule
"""
VERILOG_EDITS = [
    (r"\[[01]\]", ["[0]", "[1]", "[2]", "[3]", "[-1]", "[a[0]]", "[hi]"]),
    (r" [<>] ", [" <= ", " >= ", " < ", " != "]),
    (r" <= ", [" = "]),
    (r"@\*", ["@(w[0][0])", "@(w[0][0] or w[0][1])", "@(posedge clk)"]),
    (r"unique", ["priority", "unique0", ""]),
    (r"default: m <= spare;", ["", "1: m <= spare;", "default: m <= 'x;", "spare >= lo && spare <= hi: m <= spare;"]),
    (r"2'd1", ["2'd0", "a != 5", "{1'b0, |{a, b, c}}", "(a | 1) % 2"]),
    (r"wire", ["logic"]),
    (r"i < 2", ["i <= 2", "i < 1"]),
]
VERILOG_BENCH = """module tb; reg clk = 0; reg [2:0] a, b, c; wire [2:0] m; top u(clk, a, b, c, m); integer i, j;
  initial for (i = 0; i < 1024; i = i + 1) begin
    j = i < 512 ? i : i * 205; #1 {a, b, c} = j; #1 clk = 1; #1 clk = 0; $display("%0d %0d %0d %0d", a, b, c, m);
  end endmodule"""

CONTEXT = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;"
VHDL = f"""{CONTEXT}
entity top is port (clk : in std_logic; a, b, c : in unsigned(2 downto 0); m : out unsigned(2 downto 0)); end;
architecture rtl of top is
  type values is array (0 to 2) of integer range 0 to 7;
  signal w : values;
  signal lo, hi : integer range 0 to 7;
  signal k : integer range 0 to 3;
  signal wide : signed(4 downto 0) := "00000";
begin
  w <= (to_integer(a), to_integer(b), to_integer(c)) when rising_edge(clk);
  process (w) begin
    if w(0) < w(1) then lo <= w(0); hi <= w(1); else lo <= w(1); hi <= w(0); end if;
  end process;
  k <= 2 when w(2) > 3 else 2;
  wide <= to_signed(lo + 0, 5) when w(k) < lo else to_signed(hi, 5) when w(k) > hi else to_signed(w(k), 5);
  m <= resize(unsigned(wide), 3) when rising_edge(clk) and unsigned(wide) >= 0;
end;
"""
VHDL_EDITS = [
    (r"0 to 7", ["0 to 6", "0 to 8", "1 to 7", "-1 to 7", "0 to 3"]),
    (r" [<>] ", [" <= ", " >= ", " /= "]),
    (r"k <= 2", ["k <= 3", "k <= 1", "k <= w(2) / 2", "k <= 2 + lo / 7"]),
    (r"\+ 0", ["+ 8", "+ 32", "mod 8", "/ 1"]),
    (r"resize\(unsigned\(wide\), 3\)", ["unsigned(resize(wide, 3))", "unsigned(wide(2 downto 0))"]),
    (r">= 0", [">= 32", "< 32", "/= 37", "< 8"]),
    (r"process \(w\)", ["process (all)", "process (w(0))", "process (a, b)"]),
]
VHDL_BENCH = f"""{CONTEXT} use std.textio.all; entity tb is end; architecture a of tb is
  signal clk : std_logic := '0'; signal v : unsigned(8 downto 0) := 9x"0"; signal m : unsigned(2 downto 0); begin
  u : entity work.top port map (clk, v(8 downto 6), v(5 downto 3), v(2 downto 0), m);
  process begin for i in 0 to 1023 loop
    v <= to_unsigned(i * (1 + 204 * (i / 512)) mod 512, 9); wait for 1 ns; clk <= '1'; wait for 1 ns; clk <= '0';
    write(output, to_ostring(v(8 downto 6)) & " " & to_ostring(v(5 downto 3)) & " " & to_ostring(v(2 downto 0))
                  & " " & to_ostring(m) & LF);
  end loop; wait; end process; end;"""


def mutant(text, edits, draw):
    for pattern, choices in draw.sample(edits, draw.choice([1, 1, 2])):
        if places := list(re.finditer(pattern, text)):
            place = draw.choice(places)
            text = text[: place.start()] + draw.choice(choices) + text[place.end() :]
    return text


def passes_bench(file, latency):
    if file.endswith(".sv"):
        run("iverilog", "-g2012", "-o", "sim", file, write("tb.sv", VERILOG_BENCH))
        printed = run("vvp", "sim").stdout
    else:
        files = file, write("tb.vhd", VHDL_BENCH)
        printed = run("ghdl", "-c", "--std=08", *files, "-r", "tb", "--ieee-asserts=disable", status=None).stdout
    rows = [line.split() for line in printed.splitlines() if re.fullmatch(r"(\d ){3}\S", line)]
    pairs = list(zip(rows, rows[latency - 1 :]))[4:]
    return len(rows) == 1024 and all(sorted(given[:3])[1] == later[3] for given, later in pairs)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    "file, text, edits", [("m.sv", VERILOG, VERILOG_EDITS), ("m.vhd", VHDL, VHDL_EDITS)], ids=["verilog", "vhdl"]
)
def test_what_is_proved_passes_in_a_simulator(file, text, edits, seed):
    draw = random.Random(seed)
    statuses = []
    for each in [text] + [mutant(text, edits, draw) for _ in range(12)]:
        done = axmed("check", write(file, each), status=None)
        statuses.append(done.returncode)
        if done.stdout.startswith("Proved exact"):
            assert "only as the synthesis tool" not in done.stdout
            assert passes_bench(file, int(re.search(r"Latency: (\d+)", done.stdout)[1])), each
    assert statuses[0] == 0 and 1 in statuses and set(statuses) <= {0, 1, 2}
