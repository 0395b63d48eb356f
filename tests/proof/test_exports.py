"""Proofs of our own circuits, and of none that has a fault."""

import random
import re
from pathlib import Path

import pytest
from defects import generated, places_of
from harness import axmed, axmed_json, cheapest, run, write


def drawn(seed, widths=(1, 2, 5, 9)):
    """A network, and flags that work with it."""
    draw = random.Random(seed)
    arch = ["nodes", "bitplane", "majority", "radix", "sorted-list"][seed % 5]
    shape = draw.choice(
        ["3x1", "5x1", "4x1"] if arch == "sorted-list" else ["3x3", "3x3", "5x1", "2x3", "cross:1", "1x5"]
    )
    centred = all(side % 2 for side in places_of(shape).shape)
    clamp = 1 if centred and seed % 5 < 2 and draw.random() < 0.3 else None
    width, pipeline = draw.choice(widths), draw.choice([0, 1, 2, 3])
    flags = ["--arch", arch, "--width", width, "--pipeline", pipeline]
    ring = arch != "sorted-list" and not clamp and shape in ("3x3", "5x1", "2x3") and draw.random() < 0.5
    offers = [["--signed"], ["--clock-enable"], ["--valid"]] + [["--retime"]] * (arch != "sorted-list")
    offers += [["--gate-comparators"]] * (arch == "nodes") + [["--lookahead"]] * (
        seed % 5 in (1, 2) and pipeline % 2 == 0
    )
    offers += [draw.choice([["--threshold", draw.randrange(2**width) // 2], ["--runtime-threshold"]])] * centred
    coarse = draw.choice(["--keep-bits"] + ["--compare-bits"] * (arch == "nodes" and not ring))
    offers += [[coarse, draw.randint(1, width)]] * (draw.random() < 0.6)
    return generated(shape, clamp), flags + ["--ring"] * ring + [
        word for offer in offers if draw.random() < 0.45 for word in offer
    ]


@pytest.mark.parametrize("seed", range(40))
def test_every_datapath_is_proved(seed):
    net, flags = drawn(seed)
    file = "m.vhd" if seed % 3 == 0 else "m.v"
    made = axmed_json("export", net, *flags, "-o", file)
    assert made["circuit_proved"] is False and "has not been proved" in header_of(file)
    checked = axmed_json("check", file, status=None)
    assert checked["proved"] and checked["latency"] == made["latency"], checked["verdict"]
    if "max_error" in made:
        assert checked["max_error"] == made["max_error"] and checked["exact"] == (made["max_error"] == 0)


def header_of(file):
    return " ".join(word for word in Path(file).read_text().split("Made by")[0].split() if word not in ("//", "--"))


@pytest.mark.parametrize("seed", range(15))
def test_the_datapath_of_a_core_is_proved(seed):
    net, flags = drawn(seed + 100)
    flags = [flag for flag in flags if flag not in ("--clock-enable", "--valid")] + ["--format", "stream"]
    alone = "--ring" in flags or "sorted-list" in flags
    flags += ["--border", "copy" if seed % 2 or "sorted-list" in flags else "constant"]
    flags += [] if alone else ["--pixels", 2 ** (seed % 3)] + ["--bayer"] * (seed % 4 < 2)
    file = "core.vhd" if seed % 4 == 0 else "core.v"
    assert axmed_json("export", net, *flags, "--prove", "-o", file)["circuit_proved"]
    assert "core_channel, is proved" in header_of(file) and "tested, not proved" in header_of(file)
    assert axmed_json("check", file, "--top", "core_channel", status=None)["proved"]


def test_large_and_wide_and_adapted_circuits_are_proved():
    axmed("export", cheapest("--inputs", 25, "--exact"), "--arch", "radix", "--prove", "-o", "m.v")
    assert "This circuit is proved" in header_of("m.v")
    axmed("export", generated("3x1"), "--width", 70, "--signed", "--threshold", 2**40, "--prove", "-o", "m.v")
    axmed("export", generated("3x3"), "--format", "vhdl-axmed", "--arch", "majority", "-o", "m.vhd")
    assert axmed_json("check", "m.vhd")["exact"] is True
    assert "--prove does not apply" in axmed("export", "n.json", "--prove", "-o", "m.h", status=2).stderr


EDITS = [
    (" & ", " | "),
    (" | ", " & "),
    (" ^ ", " | "),
    (" < ", " > "),
    ("~", ""),
    (" >= ", " > "),
    ("if (ce) ", "if (1) "),
    ("_d1", ""),
]


def with_fault(text, draw, rare):
    """A rare fault turns a bit on one input in 2^40. It lies in the top, where that input can be seen."""
    lines = text.split("\n")
    top = lines.index("module m #(")
    while True:
        i = draw.randrange(top, lines.index("endmodule", top)) if rare else draw.randrange(len(lines))
        old, new = draw.choice(EDITS)
        assignment = re.fullmatch(r"( +(?:wire |assign )?[\w\[\]:\-* ]+ <?= )([^;]*);", lines[i])
        if assignment and rare and "unused" not in assignment[1]:
            lines[i] = f"{assignment[1]}({assignment[2]}) ^ (in_data[39:0] == 40'd{rare});"
        elif rare:
            continue
        elif assignment and old in assignment[2]:
            lines[i] = assignment[1] + assignment[2].replace(old, new, 1) + ";"
        elif old.startswith("if") and old in lines[i]:
            lines[i] = lines[i].replace(old, new)
        else:
            continue
        return "\n".join(lines)


def same_function(latency):
    """By ABC, for any clocks after the same start: a reset, and then enabled clocks that fill the pipeline."""
    text = Path("good.v").read_text()
    ports = re.findall(r"input +wire +(\[.*?\] +)?(\w+)", text[text.rindex("module m ") :].split(");")[0])
    width = re.search(r"WIDTH = (\d+)", text[text.rindex("module m ") :])[1]
    forced = dict(rst="age == 0", ce="ce || !full")
    joined = ", ".join(f".{name}({forced.get(name, name)})" for _, name in ports)
    valid = "out_valid" in text
    write("good.v", re.sub(r"\bm(_less|_vote|_count)?\b", r"good\1", text))
    inputs = ", ".join(f"input {bits}{name}" for bits, name in ports)
    write(
        "miter.v",
        f"module miter #(parameter WIDTH = {width}) ({inputs}, output differ); wire [WIDTH:0] a, b;"
        f"reg [5:0] age = 0; wire full = age > {latency + 6}; always @(posedge clk) age <= age + !full;"
        + "".join(
            f"{top} {out}_({joined}, .out_data({out}[WIDTH-1:0]){f', .out_valid({out}[WIDTH])' * valid});"
            for top, out in (("m", "a"), ("good", "b"))
        )
        + f"assign differ = full && a[WIDTH-{1 - valid}:0] != b[WIDTH-{1 - valid}:0]; endmodule",
    )
    script = "hierarchy -top miter; proc; flatten; techmap; dffunmap; setundef -zero -init; aigmap; opt_clean"
    run("yosys", "-q", "-p", f"read_verilog m.v good.v miter.v; {script}; write_aiger -zinit miter.aig")
    verdict = run("yosys-abc", "-c", "read miter.aig; strash; dprove").stdout
    return "Networks are equivalent" in verdict or "UNSATISFIABLE" in verdict  # The latter if no register is left.


@pytest.mark.parametrize("seed", range(25))
def test_no_planted_fault_is_proved(seed):
    """Eight for each circuit. An edit that is proved must be one that changes nothing."""
    draw = random.Random(seed)
    net, flags = drawn(seed + 200, widths=(3, 4))
    rare = seed % 5 < 4 and seed >= 17
    if rare:
        net, flags = generated("1x9"), ["--arch", flags[1], "--width", 5, "--pipeline", seed % 3]
    latency = axmed_json("export", net, *flags, "-o", "m.v")["latency"]
    text, caught = Path("m.v").read_text(), 0
    for _ in range(8):
        write("m.v", with_fault(text, draw, rare and draw.getrandbits(40)))
        done = axmed("check", "m.v", "--top", "m", "--time", 1, status=None)
        assert done.returncode < 3 and "internal error" not in done.stderr, done.stderr
        # Whether a rare one is found within the second depends on the machine.
        caught += done.stdout.startswith(("Wrong", "No error found") if rare else "Wrong")
        if done.stdout.startswith("Proved"):
            write("good.v", text)
            assert same_function(latency), done.stdout
    assert caught > 0


@pytest.mark.parametrize("arch", ["nodes", "bitplane", "majority", "radix"])
def test_a_rare_fault_is_found_in_time(arch):
    axmed("export", generated("1x9"), "--arch", arch, "--width", 5, "--pipeline", 0, "-o", "m.v")
    rare = 0x9E3779B97F
    text = re.sub(r"(assign out_data = )([^;]*)", rf"\1(\2) ^ (in_data[39:0] == 40'd{rare})", Path("m.v").read_text())
    write("m.v", text)
    found = axmed_json("check", "m.v", "--top", "m", "--time", 300, status=1)["counterexample"]
    assert found["input"][:8] == [rare >> 5 * i & 31 for i in range(8)]


@pytest.mark.parametrize(
    "old, new",
    [
        ('"rank": 5', '"rank": 4'),
        ('"signed": false', '"signed": true'),
        ('"latency": 3', '"latency": 2'),
        ('"ring": true', '"ring": 7'),
        ('"keep_bits": 0', '"keep_bits": 2'),
    ],
)
def test_a_false_hint_proves_nothing(old, new):
    axmed("export", generated("3x3"), "--arch", "radix", "--ring", "--width", 4, "--pipeline", 2, "-o", "m.v")
    text = re.sub(r"\n// axmed-hint: (?!\{)", " ", Path("m.v").read_text())
    assert old in text
    write("m.v", text.replace(old, new))
    done = axmed("check", "m.v", status=None)
    assert done.returncode in (1, 2) and "Proved" not in done.stdout


@pytest.mark.parametrize("arch", ["nodes", "bitplane", "majority", "radix", "sorted-list"])
def test_a_hint_without_an_architecture_is_proved_as_those_of_earlier_releases_are(arch):
    axmed("export", generated("3x1"), "--arch", arch, "--width", 4, "--keep-bits", 3, "-o", "m.v")
    text = re.sub(r"\n// axmed-hint: (?!\{)", " ", Path("m.v").read_text())
    named = f'"arch": "{arch}",'
    assert named in text and axmed_json("check", write("m.v", text.replace(named, "")), status=1)["proved"]
    other = '"arch": "nodes",' if arch == "radix" else '"arch": "radix",'
    assert not axmed_json("check", write("m.v", text.replace(named, other)), status=None)["proved"]
