"""The meter, against a case worked by hand and against Icarus; and what it and clock gating refuse."""

import os
import random
import re
from pathlib import Path

import numpy
import pytest
from cells import library, models
from harness import DATA, DEFAULT_CELLS, PHOTOS, axmed, axmed_json, cheapest, needs_data, run, write
from skimage import io

CAMERA = PHOTOS / "camera.png"


def exact(*shape):
    axmed("generate", "exact", *shape, "-o", "n.json")
    return "n.json"


def periodic(values):
    """Long enough that every part of it that is measured is whole periods."""
    return write("signal.txt", "".join(f"{value}\n" for value in values) * (32768 // len(values)))


def synth(net, *flags, **options):
    # Given areas spare the measuring of the model's parts.
    tech = write("t.json", '{"format": "axmed-technology", "version": 1, "mux": 1, "comparator": 1, "register": 1}')
    return axmed_json("synth", net, "--tech", tech, *flags, **options)[0]


def by_hand(cell, pin):
    return {
        ("AND", "A"): [("!B", 0.02, 0.06)],  # Which holds half the time. With B high, the output's table has the cost.
        ("AND", "Y"): [("", 0.1, 0.3)],
        ("DFF", "C"): [("D", 0.4, 0.8), ("!D", 0.2, 0.2)],  # D is high in one clock of four.
        ("DFF", "D"): [("", 0.05, 0.15)],
        ("DFF", "Y"): [("", 0.5, 0.7)],
    }.get((cell, pin), [])


@pytest.mark.parametrize("scale", [1, 1000])
def test_an_and_gate_and_a_flip_flop_cost_what_they_do_by_hand(scale):
    """On 1, 1, 0, 0, every signal changes in every other clock. Half of CV² is 0.02 pJ a pin."""
    flags = ["--width", 1, "--liberty", write("a.lib", library(energy=by_hand, scale=scale)), "--dont-use", "N*R"]
    flags += ["--samples", periodic([1, 1, 0, 0]), "--netlist", "net.v"]
    net = exact("--inputs", 2, "--rank", 1)
    result = synth(net, *flags)
    assert re.findall(r"^  ([A-Z]+) ", Path("net.v").read_text(), re.M) == ["AND", "DFF"]
    clock = 2 * (0.02 + 0.25 * 0.6 + 0.75 * 0.2)
    each_once = 3 * 0.02 + 0.5 * 0.04 + 0.2 + 0.1 + 0.6
    expected = dict(clock=clock, logic=each_once / 2, glitches=0, leakage=0.002 * result["period_ns"])
    assert result["energy_parts"] == pytest.approx(expected) and result["period_ns"] == pytest.approx(0.07, rel=0.01)
    assert result["energy_pj"] == pytest.approx(sum(expected.values()))
    assert result["power_mw"] == pytest.approx(clock + each_once / 2 + 0.002)
    uniform = synth(net, *flags, "--activity", "20%")
    assert uniform["power_mw"] == pytest.approx(clock + 0.2 * each_once + 0.002)
    assert uniform["energy_pj"] == result["energy_pj"]


@pytest.mark.parametrize(
    "flags", ["--pipeline 3", "--arch radix --pipeline 2", "--arch bitplane --pipeline 2 --ring --clock-gating"]
)
def test_changes_are_counted_as_icarus_counts_them(flags):
    """Each change of a cell's output costs 1 pJ here, and nothing else costs anything."""
    cells = library(volts=1e-9, energy=lambda cell, pin: [("", 1, 1)] * (pin == "Y"), gate_cell=True)
    draw = random.Random(flags)
    values = [draw.randrange(32) for _ in range(64)]
    net = exact("--window", "4x1", "--rank", 2)
    data = ["--liberty", write("a.lib", cells), "--samples", periodic(values), "--netlist", "net.v"]
    parts = synth(net, "--width", 5, *flags.split(), *data)["energy_parts"]
    ticks = "".join(f"tick({value}); " for value in values)
    write(
        "tb.v",
        f"""module tb;
          reg clk = 0, rst = 1, probe = 0;
          reg [4:0] data = 0;
          integer changes, settled;
          net dut(.clk(clk), {".rst(rst)," * ("--ring" in flags)} .in_data(data));
          task tick(input [4:0] value);
            begin clk = 1; data <= value; rst <= 0; #9000 clk = 0; probe = ~probe; #1000; end
          endtask
          initial begin
            #1000 {ticks} changes = 0; settled = 0; {ticks}
            $display("%0d %0d", settled, changes);
          end
        endmodule""",
    )
    run("iverilog", "-o", "sim", "tb.v", "net.v", write("cells.v", models(counted=True)))
    settled, changes = map(int, run("vvp", "sim").stdout.split())
    assert 64 * parts["logic"] == pytest.approx(settled, abs=1e-6) and settled > 1000
    # A pulse exactly as long as a cell's delay may go either way, and the meter rounds delays.
    assert 64 * parts["glitches"] == pytest.approx(changes - settled, rel=0.15) and changes > 1.05 * settled


@pytest.mark.parametrize("cells", ["default", "latch", "gate"])
@pytest.mark.parametrize(
    "flags",
    [
        "--arch bitplane --pipeline 2 --retime --ring --clock-enable --valid --signed",
        "--ring --format stream --frame 9x6",
        "--arch radix --format stream --frame 9x6 --border copy --channels 2",
    ],
)
def test_a_gated_netlist_passes_the_bench_of_its_hdl(cells, flags):
    """The benches drop ce, and stall a core on both sides."""
    circuit = [exact("--window", "3x3"), "--width", 4, *flags.split()]
    if cells == "default":
        liberty = DEFAULT_CELLS
        run("yosys", "-q", "-p", f"read_liberty -ignore_miss_func {DEFAULT_CELLS}; write_verilog cells.v")
    else:
        liberty = write("a.lib", library(gate_cell=cells == "gate"))
        write("cells.v", models())
    axmed("export", *circuit, "--name", "net", "--testbench", "tb.v", "-o", "hdl.v")
    result = synth(*circuit, "--liberty", liberty, "--clock-gating", "--netlist", "net.v")
    gates = re.findall(r"^  (LAT|LATCH|ICG) ", Path("net.v").read_text(), re.M)
    assert gates == [{"default": "LATCH", "latch": "LAT", "gate": "ICG"}[cells]] * result["clock_gates"] and gates
    assert not re.search("gate|latch", re.sub("//.*", "", Path("hdl.v").read_text()))
    assert result["netlist_proved"]
    run("iverilog", "-o", "sim", "-s", "net_tb", "tb.v", "net.v", "cells.v")
    assert "PASS" in run("vvp", "sim").stdout


@pytest.mark.parametrize("seed", range(12))
def test_any_circuit_gives_its_results_on_the_meter(seed):
    """The meter checks them all, and fails if one is wrong."""
    draw = random.Random(seed)
    core = seed % 2 == 0
    arch = draw.choice(["nodes", "bitplane", "majority", "radix"])
    flags = [
        "--arch",
        arch,
        "--width",
        draw.choice([1, 3, 5] if core else [2, 50]),
        "--pipeline",
        draw.choice([0, 1, 2, 9]),
    ]
    optional = ["--signed", "--retime", "--clock-gating"]
    ring = draw.random() < 0.5
    if core:
        flags += ["--frame", draw.choice(["4x3", "12x5", "600x600"]), "--channels", draw.choice([1, 2])]
        flags += ["--border", draw.choice(["replicate", "constant", "copy"] + ["mirror"] * (not ring))]
        flags += ["--pixels", 1 if ring else draw.choice([1, 2, 4])]
    optional += ["--runtime-size", "--pad-bytes"] if core else ["--clock-enable", "--valid"]
    flags += ["--ring"] * ring + [flag for flag in optional if draw.random() < 0.5]
    result = synth(exact("--window", "3x3" if core else "2x2", "--rank", 2), *flags)
    assert result["energy_pj"] == pytest.approx(sum(result["energy_parts"].values())) and result["energy_pj"] > 0


def test_a_wrong_netlist_is_caught():
    """This Yosys maps the logic with a NAND and a NOR that have changed names."""
    swap = "sed -i 's/NAND/@/; s/NOR/NAND/; s/@/NOR/' cells.lib"
    real = run("which", "yosys").stdout.strip()
    Path(write("yosys", f'#!/bin/sh\n{swap}\nexec {real} "$@"\n')).chmod(0o755)
    path = f"{Path.cwd()}:{os.environ['PATH']}"
    flags = ["--liberty", write("a.lib", library()), "--arch", "bitplane"]
    assert (
        "does not give the network's results"
        in axmed("synth", exact("--inputs", 3), *flags, env={"PATH": path}, status=3).stderr
    )


def test_energy_follows_the_data_and_a_core_counts_its_memory():
    net = exact("--window", "3x3")
    io.imsave("flat.png", numpy.full((2, 2), 77, numpy.uint8), check_contrast=False)
    flat, calm, noisy, built_in = (
        synth(net, "--width", 4, *data)["energy_parts"]
        for data in (
            ["--images", "flat.png", "--levels", 0],
            ["--images", CAMERA, "--levels", 0],
            ["--images", CAMERA, "--levels", "40%"],
            ["--levels", 0],
        )
    )
    assert flat["logic"] == flat["glitches"] == 0 and 1.5 * calm["logic"] < noisy["logic"]
    assert flat["clock"] == pytest.approx(noisy["clock"]) and built_in["logic"] == pytest.approx(calm["logic"], rel=0.3)
    assert "built-in picture" in axmed("synth", net, "--width", 2, "--arch", "radix").stdout
    small, large = (synth(net, "--width", 4, "--frame", frame) for frame in ("640x480", "1000x480"))
    assert large["memory_bits"] == 2 * 4 * 1000 and large["area"] == pytest.approx(small["area"], rel=0.05)
    assert large["memory_bits_read"] == large["memory_bits_written"] == 8
    fitted = "--frame 301x9 --pixels 2 --channels 2 --pass-channel 1 --bypass --line-sync --memory-module --signed"
    system = synth(net, "--width", 2, *fitted.split())
    assert (system["memory_words"], system["memory_width"], system["memory_bits"]) == (151, 12, 151 * 12)


def test_a_core_with_constant_output_bits_is_timed_and_one_row_has_no_memory():
    net = exact("--window", "3x1")
    core = synth(net, *"--frame 16x8 --pixels 2 --width 3 --keep-bits 2".split())
    assert core["period_ns"] > 0 and core["memory_area"] == 0 and core["total_area"] == core["area"]


def test_samples_may_be_a_spreadsheets_and_are_scaled_unless_they_fit():
    net = exact("--window", "3x1")
    values = [random.Random(i).randrange(16) for i in range(500)] + [0, 15]
    plain = synth(net, "--width", 4, "--samples", write("a.txt", "\n".join(map(str, values))))
    Path("b.csv").write_bytes("\ufeffvolts;\r\n".encode() + "".join(f'"{v / 4 - 2}";\r\n' for v in values).encode())
    assert synth(net, "--width", 4, "--samples", "b.csv") == plain
    titles = "2024-05-01 12:00\nModel,Scope 9\nRecord Length,502\n\n"
    write("scope.csv", titles + "time,volts\n" + "".join(f"{i}e-6,{v}\n" for i, v in enumerate(values)))
    for column in ("volts", 2):
        assert synth(net, "--width", 4, "--samples", "scope.csv", "--column", column) == plain
    write("gap.csv", "time,volts\ns,V\n" + "".join(f"{i or 'n/a'},{v}\n" for i, v in enumerate(values)))
    assert synth(net, "--width", 4, "--samples", "gap.csv", "--column", "volts") == plain
    assert "scaled to fill 4 bits" in axmed("synth", net, "--width", 4, "--arch", "radix", "--samples", "b.csv").stderr


@pytest.mark.parametrize(
    "line, message",
    [
        ("synth n.json --samples two.csv", "two.csv:1:1: several columns hold numbers"),
        ("synth n.json --samples two.csv --column i", "of one of these: 1 (t), 2 (v)"),
        ("synth n.json --column v", "--column needs --samples"),
        ("synth n.json --samples hole.csv", "hole.csv:3:1: expected one number"),
        ("synth n.json --samples heading.csv", "heading.csv:1:1: there are no samples"),
        ("synth n.json --samples good.csv", "one row"),
        ("synth n.json --samples good.csv --levels 0", "--samples excludes --levels"),
        ("synth n.json --images absent.png", "absent.png"),
        ("synth n.json n.json --netlist net.v", "one network"),
        ("synth n.json --target ice40 --clock-gating", "--clock-gating does not apply to the target ice40"),
        ("synth n.json --target xilinx --levels 0", "--levels does not apply"),
        ("synth n.json --liberty cold.lib --images photo.png", "cold.lib: the library has no tables of internal power"),
        ("synth n.json --clock-gating --dont-use LATCH", "needs a clock gate"),
        ("synth n.json --liberty short.lib", "short.lib:"),
        ("build --inputs 3 --clock 5ns --minimize energy --liberty cold.lib -o m.v", "no tables of internal power"),
        ("build --inputs 3 --clock 5ns --minimize energy --target ice40 -o m.v", "--minimize does not apply"),
        ("build --inputs 3 --clock 5ns --netlist m.v -o m.v", "a file of its own"),
        ("build --inputs 3 --clock 5ns --netlist a.cha --save-network a.cha -o m.v", "a file of its own"),
        ("build --window 3x3 --frame 9x9 --clock 5ns --testbench t.v --image a.pgm --netlist a.pgm -o m.v", "its own"),
    ],
)
def test_what_cannot_be_measured_is_refused_by_name(line, message):
    exact("--window", "3x3")
    for name, text in [("two.csv", "t,v\n0,1\n"), ("heading.csv", "v\n"), ("good.csv", "1\n2\n")]:
        write(name, text)
    write("a.pgm", "P2 9 9 255" + " 1" * 81)
    write("hole.csv", "# A comment\n1\n#N/A\n2\n")
    write("cold.lib", library(energy=lambda cell, pin: []))
    write("short.lib", library().replace('"0.1, 0.1"', '"0.1"'))
    assert message in axmed(*line.split(), status=2).stderr
    assert not Path("net.v").exists() and not Path("m.v").exists()


def test_without_tables_of_power_there_is_still_an_area():
    done = axmed("synth", exact("--inputs", 3), "--liberty", write("a.lib", library(energy=lambda *_: [])), "--json")
    assert "no tables of internal power" in done.stderr and '"area"' in done.stdout and "energy_pj" not in done.stdout


def test_build_trades_area_for_energy_and_writes_what_it_measured():
    flags = ["build", "--window", "3x3", "--width", 4, "--clock", "6ns", "--images", CAMERA, "--threads", 2]
    small = axmed_json(*flags, "-o", "small.v")["chosen"]
    result = axmed_json(*flags, "--minimize", "energy", "--netlist", "net.v", "--testbench", "tb.v", "-o", "cool.v")
    cool = result["chosen"]
    assert cool["energy_pj"] == min(each["energy_pj"] for each in result["candidates"] if each["meets_clock"])
    assert cool["energy_pj"] < 0.9 * small["energy_pj"] and cool["area"] > small["area"] and small["clock_gates"] == 0
    assert "--ring" in cool["flags"] and Path("net.v").read_text().count("LATCH ") == cool["clock_gates"] > 0
    assert f"{cool['energy_pj']:.3g} pJ" in Path("cool.v").read_text()
    run("iverilog", "-o", "sim", "tb.v", "cool.v")
    assert "PASS" in run("vvp", "sim").stdout
    ungated = axmed_json(*flags, "--minimize", "energy", "--no-clock-gating", "-o", "plain.v")["chosen"]
    assert ungated["clock_gates"] == 0 and ungated["energy_pj"] > cool["energy_pj"]


@needs_data
def test_the_clock_costs_what_another_meter_found():
    flags = ["--liberty", DATA / "cells/gscl45nm.lib", "--images", CAMERA, "--levels", 0]
    result = synth(cheapest("--window", "3x3", "--exact"), *flags)
    assert result["energy_parts"]["clock"] == pytest.approx(6.1, abs=0.05)
    assert result["energy_pj"] == pytest.approx(7.8, rel=0.15)
