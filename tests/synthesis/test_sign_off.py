"""Netlists: they leave the unknown state, load in OpenSTA, can be scanned, and are proved, unless they are damaged."""

import gzip
import os
import random
import re
import shutil
import sys
from pathlib import Path

import pytest
from cells import library, models
from defects import generated
from harness import DATA, GENERIC, axmed, axmed_json, needs, run, write

IHP = DATA / "ihp/sg13g2_stdcell_typ_1p20V_25C.lib.gz"
SEEDS = int(os.environ.get("AXMED_SEEDS", 6))


def simulated(liberty):
    """Runs the bundle's bench on net.v, with cells whose flip-flops start unknown, and with the HDL's memory module."""
    run("yosys", "-q", "-p", f"read_liberty -ignore_miss_func {liberty}; write_verilog -noattr cells.v")
    assert "initial" not in Path("cells.v").read_text()
    memory = re.findall(r"^module net_(?:ram|memory) .*?endmodule", Path("b/net.v").read_text(), re.S | re.M)
    compiled = run(
        "iverilog", "-o", "sim", "-s", "net_tb", "cells.v", "net.v", write("memory.v", "".join(memory)), "b/net_tb.v"
    )
    assert "parameter" not in compiled.stderr
    return run("vvp", "sim").stdout


def made(flags, liberty, *more):
    net = generated("3x3")
    axmed("export", net, *flags, "--name", "net", "--bundle", "b")
    return axmed_json("synth", net, *flags, "--liberty", liberty, "--netlist", "net.v", *more)[0]


@pytest.mark.parametrize("seed", range(SEEDS))
def test_a_netlist_is_proved_and_passes_the_bench_from_the_unknown_state(seed):
    draw = random.Random(seed)
    arch = draw.choice(["nodes", "bitplane", "majority", "radix"])
    flags = ["--arch", arch, "--width", draw.choice([2, 3]), "--pipeline", draw.choice([0, 1, 2])]
    flags += ["--format", ["stream", "sync"][seed % 2], "--frame", draw.choice(["9x6", "20x8", "300x9"])]
    flags += draw.choice([[], ["--ring"], ["--pixels", 2], ["--bayer"], ["--border", "mirror"], ["--line-gap"]])
    flags += draw.choice([[], ["--memory", "two-port"], ["--memory-pack", 2], ["--memory-pack", 4, "--memory-rotate"]])
    optional = ["--memory-module", "--runtime-size", "--line-sync", "--bypass", "--runtime-threshold", "--signed"]
    flags += [flag for flag in optional if draw.random() < 0.4]
    gated = seed % 3 > 0
    assert made(flags + ["--test-enable"] * (seed % 3 == 2), GENERIC, *["--clock-gating"] * gated)["netlist_proved"]
    assert "PASS" in simulated(GENERIC)


@needs("sta")
@pytest.mark.parametrize(
    "cells, frame",
    [(GENERIC, "24x6"), pytest.param(IHP, "1920x1080", marks=pytest.mark.slow)],
    ids=["generic", "ihp"],
)
@pytest.mark.parametrize("flags", ["--format sync", "--format stream --memory-rotate --test-enable"])
def test_a_netlist_with_a_black_box_loads_in_opensta_with_the_bundles_constraints(cells, frame, flags):
    if not cells.exists():
        pytest.skip("no reference data")
    Path("a.lib").write_bytes(gzip.decompress(cells.read_bytes()) if cells == IHP else cells.read_bytes())
    flags = [*flags.split(), "--frame", frame, "--memory-module", "--width", 8 if cells == IHP else 2]
    result = made(flags, "a.lib", *["--clock-gating"] * ("--test-enable" in flags))
    assert result["netlist_proved"] and "PASS" in simulated("a.lib")
    assert "always" not in Path("net.v").read_text()
    script = (
        "read_liberty a.lib; read_verilog net.v; link_design net; read_sdc b/net.sdc; check_setup; report_checks; exit"
    )
    done = run("sta", "-no_init", "-no_splash", write("t.tcl", script.replace("; ", "\n")))
    said = done.stdout + done.stderr
    assert "slack (MET)" in said and "Error" not in said
    # The only warning is that the memory has no timing model. Its ports are unconstrained ends.
    assert all(
        "black box" in line or "unconstrained endpoint" in line for line in said.splitlines() if "Warning" in line
    ), said


# This Yosys damages the netlist after writing it, by the first match of a regular expression.
DAMAGING = """#!{python}
import re, subprocess, sys
status = subprocess.call([{yosys!r}, *sys.argv[1:]])
if "map.ys" in sys.argv:
    text, count = re.subn({old!r}, {new!r}, open("net.v").read(), count=1, flags=re.S)
    open("net.v", "w").write(text)
sys.exit(status or ("map.ys" in sys.argv and count == 0))
"""


def gated_by(cells):
    return (
        r"\.Y\(m_axis_tvalid\)\s*\);",
        ".Y(out_valid)); wire out_valid, k; AND y(.A(out_valid), .B(k), .Y(m_axis_tvalid)); " + cells,
    )


@pytest.mark.parametrize(
    "gate_cell, old, new, message",
    [
        (True, r"^", "", None),
        (True, r"\n  NAND ", r"\n  NOR ", "can differ"),
        (True, r"(ICG .*?\.E\().*?\)", r"\1aresetn)", "can differ"),
        (False, r"(LAT .*?\.D\().*?\)", r"\1s_axis_tvalid)", "can differ"),
        (True, r"\.C\(gated_clock_0\)", ".C(aclk)", "can differ"),
        (True, r"\.T\(test_enable\)", ".T(1'b0)", "can go without its clock"),
        (False, r"LAT (\S+) +\(\s*\.C\(aclk\),\s*\.D", r"BUF \1 (.A", "reaches a clock without a latch"),
        (False, r"(LAT \S+ +\(\s*\.C\()aclk", r"\1aresetn", "latch that is not open exactly"),
        (True, r"\.write_enable\(.*?\)", ".write_enable(aresetn)", "can differ"),
        (True, r"\.WORDS = .*?;", ".WORDS = 8;", "other ports or memories"),
        (True, r"input \[1:0\] s_axis_tdata;\s*wire \[1:0\]", "input [2:0] s_axis_tdata; wire [2:0]", "other ports"),
        (True, r".*", "", "not found"),
        # The output m_axis_tvalid gets an AND with k, which Yosys could take for a constant 1.
        (True, *gated_by("NAND z(.A(aresetn), .B(1'bx), .Y(k));"), "m_axis_tvalid can differ"),
        (True, *gated_by("DFF z(.C(m_axis_tlast), .D(1'b1), .Y(k));"), "m_axis_tvalid can differ"),
        (True, *gated_by("DFF z(.C(aclk), .D(k), .Y(k)); wire \\\\spare_valid[0] = k;"), "no register of its own"),
    ],
)
def test_the_proof_fails_if_a_cell_an_enable_or_the_memory_is_changed(gate_cell, old, new, message):
    script = DAMAGING.format(python=sys.executable, yosys=shutil.which("yosys"), old=old, new=new)
    Path(write("yosys", script)).chmod(0o755)
    flags = ["--frame", "9x4", "--width", 2, "--pipeline", 0, "--memory-module", "--clock-gating", "--test-enable"]
    flags += ["--liberty", write("a.lib", library(gate_cell=gate_cell)), "--netlist", "net.v", "--json"]
    done = axmed("synth", generated("2x2"), *flags, env={"PATH": f"{Path.cwd()}:{os.environ['PATH']}"})
    assert f'"netlist_proved": {"false" if message else "true"}' in done.stdout
    assert message is None or message in done.stderr.partition("NOT proved")[2]


@pytest.mark.parametrize("gate_cell", [False, True])
def test_with_test_enable_the_flip_flops_load_although_they_are_not_enabled(gate_cell):
    flags = ["--width", 4, "--pipeline", 9, "--clock-enable", "--clock-gating", "--test-enable", "--netlist", "net.v"]
    result = axmed_json("synth", generated("1x3"), "--liberty", write("a.lib", library(gate_cell=gate_cell)), *flags)[0]
    assert result["netlist_proved"] and result["clock_gates"] == 1
    bench = """module tb; reg clk = 0, test = 0; wire [3:0] out;
      net dut(.clk(clk), .ce(1'b0), .test_enable(test), .in_data(12'h555), .out_data(out));
      initial repeat (2) begin repeat (4) #1 clk = !clk; #1 $display("%h", out); test = 1; end endmodule"""
    run("iverilog", "-o", "sim", "net.v", write("cells.v", models()), write("tb.v", bench))
    assert run("vvp", "sim").stdout.split() == ["x", "5"]


def test_build_proves_its_netlist_but_not_against_vhdl():
    flags = ["build", "--inputs", 3, "--width", 2, "--clock", "9ns", "--netlist", "net.v"]
    result = axmed_json(*flags, "-o", "m.v")
    assert result["netlist_proved"] is result["chosen"]["netlist_proved"] is True
    assert "NOT proved equal to the VHDL" in axmed(*flags, "-o", "m.vhd").stderr


def test_test_enable_needs_clock_gates():
    assert "needs --clock-gating" in axmed("synth", generated("3x3"), "--test-enable", status=2).stderr
