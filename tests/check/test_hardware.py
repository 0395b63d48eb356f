"""axmed check on circuits: our own exports, what is unclear, and what cannot be proved."""

import json
import random
import shutil
from pathlib import Path

import pytest
from harness import axmed, axmed_json, cheapest, function_of, run, write
from simulators import icarus

MEDIANS = Path(__file__).with_name("medians")


def random_network(draw):
    inputs = draw.choice([3, 5, 9, 15])
    wires, nodes = list(range(inputs)), []
    for made in range(inputs, inputs + 2 * draw.randint(inputs, 4 * inputs), 2):
        low, high = sorted(draw.sample(range(inputs), 2))
        nodes.append(
            f"([{made},{made + 1}]{wires[low]},{draw.randrange(made) if draw.random() < 0.1 else wires[high]},1)"
        )
        wires[low], wires[high] = made, made + 1
    return write("n.cha", f"{{{inputs},1,{len(nodes)},1,2,2,0}}{''.join(nodes)}({wires[inputs // 2]})")


def check_export(net, suffix, options, flags=()):
    latency = axmed_json("export", net, *options, "-o", f"dut.{suffix}")["latency"]
    figures = axmed_json("analyze", net)
    signed = [flag for flag in options if flag == "--signed"]
    result = axmed_json(
        "check", f"dut.{suffix}", "--top", "dut", *signed, *flags, "-o", "back.cha", status=int(not figures["exact"])
    )
    assert result["proved"] and (result["latency"], result["ones"]) == (latency, figures["ones"])
    ours, recovered, draw = function_of(net), function_of("back.cha"), random.Random(1)
    for _ in range(200):
        values = [draw.randrange(1000) for _ in range(figures["inputs"])]
        assert recovered(values) == ours(values)
    if example := result["counterexample"]:
        assert ours(example["input"]) == example["output"] != example["expected"]
    return result


@pytest.mark.parametrize("seed", range(16))
def test_exports_of_random_networks_are_proved_equal_to_them(seed):
    draw = random.Random(seed)
    options = ["--width", draw.choice([1, 2, 8, 16]), "--pipeline", draw.choice([0, 1, 3])]
    options += [
        flag
        for flag in ("--signed", "--valid", "--clock-enable", "--retime", "--gate-comparators")
        if draw.random() < 0.4
    ]
    check_export(random_network(draw), ["v", "vhd"][seed % 2], options)


@pytest.mark.parametrize(
    "shape, suffix", [("--inputs 25 --max-q 0.02", "vhd"), ("--inputs 49 --exact", "v"), ("--window 3x3 --exact", "v")]
)
def test_catalogue_networks_are_recovered_with_their_comparators(shape, suffix):
    net = cheapest(*shape.split())
    cost = axmed_json("analyze", net)["cost"]["cas"] if "--inputs" in shape else 19
    assert check_export(net, suffix, ["--width", 16], ["--inputs", 9] * ("--window" in shape))["cost"]["cas"] <= cost


def test_an_error_on_ties_replays_in_another_simulator():
    example = axmed_json("check", MEDIANS / "ties.v", "--top", "middle3", status=1)["counterexample"]
    values = ", ".join(f"8'd{value}" for value in example["input"])
    write("tb.v", f'module tb; wire [7:0] y; middle3 m({values}, y); initial #1 $display("%0d", y); endmodule')
    assert len(set(example["input"])) == 2 and int(icarus(MEDIANS / "ties.v", "tb.v")) == example["output"]


def test_what_is_no_network_and_too_hard_is_not_called_proved():
    result = axmed_json(
        "check", MEDIANS / "ranks.v", "--top", "ranks", "--param", "N=15", "--param", "W=8", "--time", 1
    )
    assert (result["proved"], result["exact"]) == (False, None)
    assert f"No error found in {result['tried']} inputs; not proved" in result["verdict"]


def test_feedback_and_uneven_paths_are_named():
    axmed("generate", "exact", "--window", "5x1", "-o", "n.json")
    axmed("export", "n.json", "--arch", "sorted-list", "-o", "list.v")
    write("list.v", Path("list.v").read_text().replace("axmed-hint", "no hint"))
    assert "feedback" in axmed("check", "list.v", status=2).stderr
    write("loop.v", "module m(input [3:0] a, b, c, output [3:0] y); assign y = a < y ? b : c; endmodule")
    assert "feedback without a register" in axmed("check", "loop.v", status=2).stderr
    write("uneven.v", (MEDIANS / "modules.v").read_text().replace("h1, z1,", "h1, z,"))
    assert "paths differ in length" in axmed("check", "uneven.v", status=1).stdout


def test_unclear_ports_are_listed_with_the_flag_that_settles_them():
    write(
        "m.v",
        """module m(input mode, input [2:0] shift, input [7:0] a, b, c, limit, output [7:0] y, z, output [15:0] both);
          wire [7:0] lo = a < b ? a : b, hi = a < b ? b : a;
          assign y = (mode ? (c < lo ? lo : c < hi ? c : hi) : a) >> shift, z = limit, both = {y, z};
        endmodule""",
    )
    flags = []
    for message, more in [
        (
            "--output-port. The ports, with their widths, are: input mode[1], input shift[3]",
            ["--output-port", "both[15:8]"],
        ),
        ("--tie shift=VALUE", ["--tie", "shift=0"]),
        ("--tie mode=0 or --tie mode=1", ["--tie", "mode=1"]),
        ("--input", ["--input", "a", "--input", "b", "--input", "c"]),
    ]:
        assert message in axmed("check", "m.v", *flags, status=2).stderr
        flags += more
    assert axmed_json("check", "m.v", *flags)["exact"]


def test_a_compilers_error_names_the_users_file_and_a_missing_tool_its_package():
    for name in ("bad file.v", "bad file.vhd"):
        assert f"{name}:2" in axmed("check", write(name, "\nnonsense (;\n"), status=2).stderr
        assert "install the package yosys" in axmed("check", name, env={"PATH": "/nowhere"}, status=3).stderr


def test_signed_operations_survive_ghdl():
    write(
        "m.vhd",
        """library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;
        entity m is port (a, b, c : in signed(39 downto 0); y : out signed(39 downto 0)); end;
        architecture rtl of m is signal low : signed(40 downto 0); begin
          low <= shift_right(minimum(a, b) & '0', 1);
          y <= maximum(resize(low, 40), minimum(maximum(a, b), c)) xor x"F0000000F1" xor x"F0000000F1";
        end;""",
    )
    assert axmed_json("check", "m.vhd")["exact"]


def test_names_stay_text():
    folder = Path("a; b 'c' \"d\" $(e)\n!f")
    folder.mkdir()
    write(folder / "part.vh", (MEDIANS / "insertion.v").read_text())
    name = write(folder / "-x; exec -- touch made.v", '`include "part.vh"\n')
    assert json.loads(axmed("check", name, "--json").stdout)["exact"]
    shutil.copy(MEDIANS / "modules.v", "m.v")
    for flags in (
        ["--top", "median3; exec -- touch made"],
        ["--top", "median3", "--parameter", "W=8; exec -- touch made"],
    ):
        assert "only letters" in axmed("check", "m.v", *flags, status=2).stderr
    assert run("find", ".", "-name", "made*").stdout == ""
