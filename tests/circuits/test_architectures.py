"""Every architecture, against the network's own evaluation in two simulators, and against `nodes` by proof."""

import json
import random
import re
from pathlib import Path

import pytest
from harness import TANGLE, axmed, axmed_json, cheapest, run, write
from simulators import ghdl, icarus

ARCHITECTURES = ["nodes", "bitplane", "majority", "radix", "sorted-list"]


def exact(shape, rank):
    axmed("generate", "exact", "--window" if "x" in shape else "--inputs", shape, "--rank", rank, "-o", "n.json")
    return "n.json"


def check(net, *options):
    made = axmed_json("export", net, *options, "--testbench", "tb.v", "-o", "dut.v")
    assert "PASS" in icarus("dut.v", "tb.v")
    run("verilator", "--lint-only", "-Wall", "dut.v")
    assert axmed_json("export", net, *options, "--testbench", "tb.vhd", "-o", "dut.vhd")["latency"] == made["latency"]
    for standard in ("93", "08"):
        said = ghdl(standard, "dut_tb", "dut.vhd", "tb.vhd")
        assert "PASS" in said and "warning" not in said


def random_options(arch, draw):
    pipeline = draw.choice([0, 1, 1, 2, 2, 3, 40])
    options = ["--arch", arch, "--pipeline", pipeline]
    possible = {
        "--clock-enable": True,
        "--valid": True,
        "--gate-comparators": arch == "nodes",
        "--retime": arch != "sorted-list",
        "--lookahead": arch in ("bitplane", "majority") and pipeline % 2 == 0,
    }
    options += [flag for flag, allowed in possible.items() if allowed and draw.random() < 0.6]
    return options + ["--half-level"] * (arch == "nodes" and "--retime" in options and pipeline % 2)


@pytest.mark.parametrize("case", range(12))
@pytest.mark.parametrize("arch", ARCHITECTURES)
def test_any_rank_width_sign_and_pipeline(arch, case):
    draw = random.Random(f"{arch} {case}")
    shape = draw.choice(["1x1", "2x1", "5x1", "8x1"] if arch == "sorted-list" else ["1", "4", "7", "3x3", "4x1", "2x3"])
    sides = [int(side) for side in shape.split("x")]
    inputs = sides[0] * (sides[1] if sides[1:] else 1)
    rank = [1, inputs, draw.randint(1, inputs)][case % 3]
    width = [1, 8, 12, 32, 5, 8][case // 2]
    check(exact(shape, rank), "--width", width, *["--signed"] * (case % 2), *random_options(arch, draw))


@pytest.mark.parametrize("case", range(6))
@pytest.mark.parametrize("arch", ARCHITECTURES[:4])
def test_a_ring_of_any_size_gives_what_a_shifting_window_does(arch, case):
    draw = random.Random(f"ring {arch} {case}")
    across, down = [(2, 1), (3, 3), (4, 2), (5, 3), (8, 1), (9, 1)][case]
    net = exact(f"{across}x{down}", draw.randint(1, across * down))
    check(net, "--ring", "--width", draw.choice([1, 5, 8]), *["--signed"] * (case % 2), *random_options(arch, draw))


@pytest.mark.parametrize(
    "flags, message",
    [
        ("near.cha --window 3x3", "must be proved exact"),
        ("plain.cha", "two columns"),
        ("plain.cha --window 9x1 --arch sorted-list", "--ring does not apply"),
        ("plain.cha --format c", "--ring does not apply"),
        ("plain.cha --format stream --pixels 2", "--pixels"),
        ("plain.cha --format stream --border mirror", "--border"),
        ("plain.cha --format stream --share-pairs", "pairs"),
    ],
)
def test_what_a_ring_cannot_do_is_refused_by_name(flags, message):
    axmed("generate", "mom", 3, 3, "-o", "near.cha")
    axmed("generate", "exact", "--inputs", 9, "-o", "plain.cha")
    assert message in axmed("export", *flags.split(), "--ring", "-o", "a.v", status=2).stderr


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("arch", ["nodes", "bitplane"])
def test_approximate_networks_with_fan_out_keep_their_function(arch, seed):
    draw = random.Random(seed)
    # Some ignore the newest column.
    nodes, reach = [], [0, 0, 0]
    for _ in range(9):
        taps = [[signal, draw.randint(0, 3 - reach[signal])] for signal in draw.choices(range(len(reach))[-7:], k=2)]
        reach += [max(reach[signal] + delay for signal, delay in taps)] * 2
        nodes.append(taps)
    graph = dict(format="axmed-sliding", version=1, width=4, height=3, rank=6, nodes=nodes, output=[20, 0])
    net = write("n.json", json.dumps(graph)) if seed % 3 else write("n.cha", TANGLE)
    check(net, *["--signed"] * (seed % 2), *random_options(arch, draw))
    assert "at most" in Path("dut.v").read_text()


def equivalent(net, arch, options, spoil=lambda text: text):
    """Whether Yosys proves that, from any state, the circuit comes to give what `nodes` gives."""
    common = ["export", net, "--width", 3, "--signed"]
    axmed(*common, "--pipeline", "none", "-o", "gold.v")
    latency = axmed_json(*common, "--arch", arch, *options, "-o", "gate.v")["latency"]
    write("gate.v", spoil(Path("gate.v").read_text()))
    bits = 3 * axmed_json("analyze", net).get("window", {"height": 5})["height"]
    write(
        "miter.v",
        f"""module miter(input clk, input rst, input [{bits - 1}:0] data, output same);
          wire [2:0] wanted, got;
          reg [3*{latency}+2:0] earlier;
          wire [3*{latency}+5:0] line = {{earlier, wanted}};
          always @(posedge clk) earlier <= line;
          gold gold(.clk(clk), .in_data(data), .out_data(wanted));
          gate gate(.clk(clk), {".rst(rst)," * (arch == "sorted-list")} .in_data(data), .out_data(got));
          assign same = got == line[3*{latency} +: 3];
        endmodule""",
    )
    # Without feedback, one clock after the pipeline has filled stands for all. The list has feedback: there, this
    # covers every input for a reset, a filling and a whole turnover of the window.
    skipped, clocks = (4 + latency, 10) if arch == "sorted-list" else (2 + latency, 3 + latency)
    resets = " ".join(f"-set-at {clock + 1} rst {clock == 0:d}" for clock in range(clocks))
    script = f"sat -seq {clocks} {resets} -prove-skip {skipped} -prove same 1"
    said = run("yosys", "-p", f"read_verilog gold.v gate.v miter.v; prep -flatten -top miter; {script}").stdout
    assert "SUCCESS" in said or "FAIL" in said
    return "SUCCESS" in said


@pytest.mark.parametrize(
    "arch, shape, options, right, wrong",
    [
        ("nodes", "3x2", ["--retime", "--pipeline", 2], r"(swap_1 = \S+) <", r"\1 >"),
        ("bitplane", "5", [], r"(max_1 = \S+) \|", r"\1 &"),
        ("bitplane", "3x2", ["--retime", "--lookahead", "--pipeline", 2], r"(max_1 = \S+) \|", r"\1 &"),
        ("majority", "5", ["--lookahead", "--pipeline", 2], r"(sum_1_0 = \S+) \^", r"\1 |"),
        ("majority", "3x2", ["--retime"], "= ~{in_data", "= {in_data"),
        ("radix", "5", [], r"(half_1_1 = \S+) \^", r"\1 |"),
        ("radix", "3x2", ["--retime"], r"(ones_1 = \S+) &", r"\1 |"),
        ("sorted-list", "3x1", [], r"taken == 2'd2", "taken == 2'd1"),
    ],
)
def test_yosys_proves_it_equal_to_nodes_and_a_broken_one_not(arch, shape, options, right, wrong):
    net = exact(shape, 2 if shape == "3x1" else 3)
    assert equivalent(net, arch, options)
    assert not equivalent(net, arch, options, lambda text: re.sub(right, wrong, text))


@pytest.mark.parametrize("arch", ["majority", "radix", "sorted-list"])
def test_an_approximate_network_is_refused(arch):
    net = write("n.cha", TANGLE)
    assert "not proved exact" in axmed("export", net, "--window", "9x1", "--arch", arch, "-o", "a.v", status=2).stderr


def test_a_fixed_width_cannot_be_changed_unnoticed():
    axmed("export", exact("3", 2), "--arch", "radix", "-o", "dut.v")
    assert "dut_needs_WIDTH_8" in run("iverilog", "-Pdut.WIDTH=9", "dut.v", status=None).stderr


def test_retiming_saves_registers_and_the_count_is_the_circuits():
    flags = ["export", cheapest("--window", "5x5", "--exact"), "--pipeline", 2, "-o", "dut.v"]
    plain, retimed = axmed_json(*flags), axmed_json(*flags, "--retime")
    assert retimed["register_bits"] < 0.95 * plain["register_bits"]
    text = Path("dut.v").read_text()
    assert retimed["register_bits"] == 8 * text.count("reg  [WIDTH-1:0]") + text.count("reg  swap")
