"""Combinations of the video core's options, drawn so that every two that can go together do."""

import itertools
import random

import numpy
import pytest
from harness import PHOTOS, axmed, run
from simulators import ghdl, icarus
from skimage import io
from video import Core

CHOICES = dict(
    kind=["3x3", "5x5", "7x7", "5x3", "5x1", "4x2", "odd"],
    language=["v", "vhd"],
    arch=["nodes", "bitplane", "majority", "radix", "sorted-list"],
    channels=[1, 2, 3, 4],
    pixels=[1, 2, 4, 8],
    border=["replicate", "mirror", "reflect", "constant", "copy"],
    width=[3, 8, 10],
    signed=[False, True],
    runtime_size=[False, True],
    pad_bytes=[False, True],
    pipeline=[0, 1, 2],
    **{flag: [False, True] for flag in ("line_gap", "retime", "lookahead", "share_pairs", "ring")},
)


def can_work(o):
    if o["arch"] == "sorted-list":
        if o["kind"] != "5x1" or o["pixels"] > 1 or o["retime"] or not (o["line_gap"] or o["border"] == "copy"):
            return False
    if o["ring"] and (o["arch"] == "sorted-list" or o["kind"] == "odd" or o["pixels"] > 1 or o["share_pairs"]):
        return False
    return not (
        (o["ring"] and o["border"] in ("mirror", "reflect"))
        or (o["kind"] == "odd" and o["arch"] not in ("nodes", "bitplane"))
        or (o["kind"] == "4x2" and o["border"] == "mirror")
        or (o["line_gap"] and (o["pixels"] > 1 or o["border"] != "replicate"))
        or (o["lookahead"] and (o["arch"] not in ("bitplane", "majority") or o["pipeline"] == 1))
        or (o["share_pairs"] and (o["arch"] != "nodes" or o["border"] != "replicate" or o["line_gap"]))
    )


def covering():
    draw = random.Random(1)
    drawn = ({name: draw.choice(values) for name, values in CHOICES.items()} for _ in range(150_000))
    pool = [(options, set(itertools.combinations(options.items(), 2))) for options in drawn if can_work(options)]
    wanted = set().union(*(pairs for _, pairs in pool))
    while wanted:
        pair = min(wanted, key=repr)
        options, pairs = max(
            itertools.islice((entry for entry in pool if pair in entry[1]), 300),
            key=lambda entry: len(entry[1] & wanted),
        )
        wanted -= pairs
        yield options


def label(options):
    return " ".join(name if value is True else str(value) for name, value in options.items() if value is not False)


def bench(core, standard="93"):
    return icarus("core.v", "tb.v") if core.language == "v" else ghdl(standard, "core_tb", "core.vhd", "tb.vhd")


@pytest.mark.parametrize("options", list(covering()), ids=label)
def test_frames_match_under_stalls_and_at_a_beat_a_clock(options):
    value = dict(border_value=-3 if options["signed"] else 5) if options["border"] == "constant" else {}
    pixels = options["pixels"]
    across, down = (5, 3) if options["kind"] == "odd" else map(int, options["kind"].split("x"))
    least = (across, down)
    largest = (-(-across // pixels) * pixels + 2 * pixels, down + 1)
    core = Core(**options, **value, frame="{}x{}".format(*largest))
    if core.language == "v":
        run("verilator", "--lint-only", "-Wall", "core.v")
    assert "PASS" in bench(core)
    if options["runtime_size"]:
        core.check_frames([largest, least, (least[0] + pixels + 1, down), least], largest, (30, 30))
    else:
        core.check_frames([least] * 2, least, (30, 30))

    given, expected = core.frame(largest)
    went_in, came_out, beats = core.play(given, largest)
    line = largest[0] // pixels + (across - 1) * options["line_gap"]
    assert beats == expected
    assert came_out[0] - went_in[0] == (down - 1) // 2 * line + core.made["latency"]
    if not options["line_gap"]:
        assert went_in[-1] - went_in[0] == came_out[-1] - came_out[0] == len(given) - 1


@pytest.mark.parametrize("border", CHOICES["border"])
@pytest.mark.parametrize("language", ["v", "vhd"])
def test_a_picture_comes_out_as_filter_gives_it(language, border):
    io.imsave("part.png", io.imread(PHOTOS / "astronaut.png")[100:120, 200:232])
    core = Core("5x3", language, channels=3, pixels=2, border=border, image="part.png")
    assert "PASS: 640 pixels" in bench(core, "08")
    # And filter gives what the reference of these tests does.
    axmed("filter", core.net, "part.png", "--border", border, "-o", "out.png")
    plane = io.imread("part.png")[:, :, 1].tolist()
    assert numpy.array_equal(
        io.imread("out.png")[:, :, 1], [[core.filtered(plane, x, y) for x in range(32)] for y in range(20)]
    )
