"""Before it says Proved, check runs the source in an event simulator, and says so if it cannot."""

import os
import shlex
import shutil
from pathlib import Path

import pytest
from harness import ROOT, axmed, axmed_json, cheapest, write
from simulators import ghdl, icarus

TRAPS = ROOT / "tests/check/traps"
MIDDLE = "(a < b ? (b < c ? b : a < c ? c : a) : (a < c ? a : b < c ? c : b))"


def verilog(body, heading="module top(input clk, input [15:0] a, b, c, output reg [15:0] m);"):
    return write("m.v", f"{heading}\nwire [15:0] t = {MIDDLE};\n{body}\nendmodule\n")


def differently(for_synthesis, for_simulation):
    return f"`ifdef SYNTHESIS\n{for_synthesis}\n`else\n{for_simulation}\n`endif"


@pytest.mark.parametrize("name", ["resize_signed.vhd", "large_literal.vhd"])
def test_a_counterexample_replays_in_ghdl(name):
    example = axmed_json("check", TRAPS / name, status=1)["counterexample"]
    values = ", ".join(f'x"{value:02x}"' for value in example["input"])
    bench = f"""library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
        entity tb is end; architecture a of tb is
        signal m : unsigned(7 downto 0); begin u : entity work.top port map ({values}, m);
        process begin wait for 1 ns; report "gives " & to_string(to_integer(m)) & "."; wait; end process; end;"""
    assert f"gives {example['output']}." in ghdl("08", "tb", TRAPS / name, write("tb.vhd", bench))
    assert example["output"] != example["expected"] == sorted(example["input"])[1]


@pytest.mark.parametrize(
    "body, start",
    [
        ("always @(a or b) m = " + MIDDLE + ";", "Wrong"),
        (differently("always @* m = t;", "always @* m = t | 1;"), "Wrong"),
        (differently("always @(negedge clk) m <= t;", "always @(negedge clk) m <= t[0] ? t : 'bz;"), "Not proved"),
        (differently("always @* m = a;", "always @* m = t;"), "Not proved"),
        (
            "wire odd = t == 40503;\n" + differently("always @* m = odd ? t : t + odd;", "always @* m = t + odd;"),
            "Wrong",
        ),
    ],
    ids=["sensitivity list", "other value", "z", "only synthesis is wrong", "rare"],
)
def test_a_disagreement_has_the_input_and_both_results(body, start):
    result = axmed_json("check", verilog(body), status=1)
    both = result["disagreement"]
    assert result["verdict"].startswith(f"{start}: simulation and synthesis disagree") and not result["proved"]
    assert f"give {both['synthesis']}," in result["verdict"] and f"gives {both['simulation']}." in result["verdict"]
    assert str(both["synthesis"]) != both["simulation"] and "cost" not in result

    steps = result["replay"]["steps"] + result["replay"]["steps"][-1:] * result["replay"]["wait"]
    ticks = " #1 clk = 0; #1 clk = 1; ".join(f"#1 a = {a}; b = {b}; c = {c}; #1 seen = m;" for a, b, c in steps)
    bench = f"""module tb; reg clk = 1; reg [15:0] a, b, c, seen; wire [15:0] m; top u(clk, a, b, c, m);
        initial begin {ticks} $display("%0d %b", seen, seen); end endmodule"""
    assert both["simulation"] in icarus("m.v", write("tb.v", bench)).split()


def test_a_source_that_stops_is_not_proved():
    stopping = "always @* m = t;\n// synthesis translate_off\nalways @* if (t == 0) $finish;\n// synthesis translate_on"
    result = axmed_json("check", verilog(stopping), status=1)
    assert "the source stops" in result["verdict"] and result["disagreement"]["simulation"] == ""


@pytest.mark.parametrize("suffix", ["v", "vhd"])
@pytest.mark.parametrize("flags", ["--clock-enable --valid", "--arch radix --ring --signed", "--runtime-threshold"])
def test_our_own_circuits_are_simulated_too(flags, suffix):
    axmed("export", cheapest("--window", "3x3", "--exact"), *flags.split(), "-o", f"dut.{suffix}")
    result = axmed_json("check", f"dut.{suffix}", status=None)
    assert result["proved"] and result["simulator"] and not result["synthesis_only"]
    if suffix == "v":
        head, _, tail = Path("dut.v").read_text().partition("endmodule")
        write("dut.v", head + differently("", "initial force out_data = 7;") + "\nendmodule" + tail)
        result = axmed_json("check", "dut.v", status=1)
        assert result["disagreement"]["simulation"] == "7" and result["counterexample"]["output"] == 7


@pytest.mark.parametrize("names", ["p q r", "w", "u.x q r", "bus[15:0] bus[31:16] r"])
def test_signals_within_are_forced(names):
    text = f"""module inner(input [15:0] x, output [15:0] y); assign y = x; endmodule
        module top(input clk, input [15:0] in, output reg [15:0] m);
        reg [15:0] w[0:2]; always @(posedge clk) begin w[0] <= in; w[1] <= w[0]; w[2] <= w[1] + w[2]; end
        wire [15:0] p = w[0], q = w[1], r = w[2], b = w[1], c = r; wire [31:0] bus = {{q, p}};
        wire [15:0] a; inner u(p, a);
        {differently(f"always @* m = {MIDDLE};", f"always @* m = {MIDDLE} #;")}
        endmodule"""
    flags = [word for name in names.split() for word in ("--input", name)]
    result = axmed_json("check", write("m.v", text.replace("#", "")), *flags)
    assert result["exact"] is True and not result["synthesis_only"], result["verdict"]
    assert axmed_json("check", write("m.v", text.replace("#", "| 1")), *flags, status=1)["disagreement"]


def test_a_proof_that_no_simulator_has_seen_says_so():
    def reason(*arguments, **options):
        result = axmed_json("check", *arguments, **options)
        assert result["proved"] and result["synthesis_only"] and result["simulator"] is None
        assert result["verdict"].startswith("Proved exact, but only as the synthesis tool reads the source.")
        return result["verdict"].partition("because")[2]

    assert "m.v:6" in reason(verilog("always @* m = t;\n" + differently("", "what ? ;").replace("\n\n", "\n")))
    assert "up1" in reason(ROOT / "tests/check/projects/camera.vhd", *"--input up1 --input up2 --input input".split())
    os.mkdir("bin")
    os.symlink(shutil.which("yosys"), "bin/yosys")
    assert "not installed" in reason(verilog("always @* m = t;"), env={"PATH": os.path.abspath("bin")})


WINDOW = """module top(input clk, input [1:0] mode, input [15:0] in, output reg [15:0] m);
    reg [15:0] a, b, c; always @(posedge clk) begin a <= in; b <= a; c <= c + b; end
    always @(posedge clk) if (mode == 2) m <= {};
    endmodule"""


def test_a_command_is_offered_with_the_flags_that_it_needs_or_not_at_all():
    write("m.v", WINDOW.format(MIDDLE))
    said = axmed("check", "m.v", status=2).stderr
    assert "axmed check" not in said and "a, b, c" in said and "--tie mode=VALUE" in said
    said = axmed("check", "m.v", "--tie", "mode=2", "--unsigned", status=2).stderr
    assert axmed_json(*shlex.split(said[said.index("axmed check") :])[1:])["exact"] is True
