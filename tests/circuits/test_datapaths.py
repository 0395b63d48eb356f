"""Generated datapaths in Icarus, GHDL and Verilator."""

import random
import re
from pathlib import Path

import pytest
from harness import TANGLE, WIRE, axmed, axmed_json, cheapest, function_of, run, write
from simulators import ghdl, icarus

OPTIONS = [
    "",
    "--width 1 --signed",
    "--width 12 --signed --clock-enable --valid",
    "--width 64 --signed --pipeline 3",
    "--width 64 --pipeline none --valid --clock-enable",
    "--pipeline 100 --valid",
]


def network(kind):
    if kind == "sliding":
        return cheapest("--window", "3x3", "--max-q", 0.3)
    return (
        cheapest("--inputs", 9, "--exact")
        if kind == "exact"
        else write("net.cha", TANGLE if kind == "tangle" else WIRE)
    )


@pytest.mark.parametrize("options", OPTIONS)
@pytest.mark.parametrize("kind", ["exact", "tangle", "wire", "sliding"])
def test_benches_pass_and_the_verilog_is_clean(kind, options):
    net = network(kind)
    axmed("export", net, *options.split(), "--name", "dut", "--testbench", "tb.v", "-o", "a.v")
    assert "PASS" in icarus("a.v", "tb.v")
    run("verilator", "--lint-only", "-Wall", "a.v")
    axmed("export", net, *options.split(), "--name", "core", "--testbench", "tb.vhd", "-o", "a.vhd")
    for standard in ("93", "08"):
        assert "PASS" in ghdl(standard, "core_tb", "a.vhd", "tb.vhd")


@pytest.mark.parametrize("kind, width, signed", [("exact", 8, False), ("tangle", 12, True), ("exact", 200, True)])
def test_verilog_matches_python_with_a_new_input_on_every_clock(kind, width, signed):
    net = network(kind)
    latency = axmed_json("analyze", net)["cost"]["latency"]
    axmed("export", net, *["--signed"] * signed, "-o", "median.v")
    low = -(2 ** (width - 1)) * signed
    draw = random.Random(1)
    choices = [low, low + 2**width - 1, 0, 1] + [low + draw.getrandbits(width) for _ in range(12)]
    cases = [draw.choices(choices, k=9) for _ in range(100)]
    words = [sum(value % 2**width << i * width for i, value in enumerate(case)) for case in cases]
    steps = "".join(
        f'data = {9 * width}\'h{word:x}; #1 $display("%h", out); clk = 1; #1 clk = 0;\n'
        for word in words + [0] * latency
    )
    write(
        "tb.v",
        f"module tb; reg clk = 0; reg [{9 * width - 1}:0] data; wire [{width - 1}:0] out;\n"
        f"median #({width}) m(.clk(clk), .in_data(data), .out_data(out));\ninitial begin\n{steps}end endmodule\n",
    )
    evaluate = function_of(net)
    assert [int(line, 16) for line in icarus("median.v", "tb.v").split()[latency:]] == [
        evaluate(case) % 2**width for case in cases
    ]


def test_benches_fail_on_a_broken_circuit():
    for suffix in ("v", "vhd"):
        axmed("export", network("exact"), "--testbench", f"tb.{suffix}", "-o", f"core.{suffix}")
        path = Path(f"core.{suffix}")
        path.write_text(re.sub(r"(swap_7 <?= \w+) <", r"\1 >", path.read_text()))
    assert "FAIL" in icarus("core.v", "tb.v", status=1)
    assert "FAIL" in ghdl("08", "core_tb", "core.vhd", "tb.vhd", status=1)


def test_two_exports_live_in_one_design():
    for name in ("first", "second"):
        axmed("export", network("exact"), "--testbench", f"{name}_tb.v", "-o", f"{name}.v")
        axmed("export", network("exact"), "--format", "stream", "-o", f"{name}_core.v")
    assert "PASS" in icarus("first.v", "second.v", "first_core.v", "second_core.v", "first_tb.v")
    axmed("export", network("tangle"), "--format", "vhdl-axmed", "--testbench", "tb9.vhd", "-o", "a.vhd")
    axmed("export", network("wire"), "--format", "vhdl-axmed", "--no-package", "--testbench", "tb3.vhd", "-o", "b.vhd")
    for standard in ("93", "08"):
        assert "PASS" in ghdl(standard, "median_9_tb", "a.vhd", "b.vhd", "tb9.vhd", "tb3.vhd")
        assert "PASS" in run("ghdl", "-r", f"--std={standard}", "median_3_tb").stdout


def test_a_file_name_stays_in_its_comment():
    name = write("a\nendmodule *\\ `x \r'.cha", TANGLE)
    axmed("export", name, "--testbench", "tb.v", "-o", "m.v")
    assert "PASS" in icarus("m.v", "tb.v")
