"""The organisations of the line memory give the same pixels, at the same rate, as the reference in NumPy."""

import os
import re
from pathlib import Path

import pytest
from defects import centre_of, generated, places_of
from drawing import MORE, DefectCore, drawn
from harness import axmed, run, write
from simulators import ghdl, icarus
from video import Core, replace_memory

SEEDS = int(os.environ.get("AXMED_SEEDS", 20))


@pytest.mark.parametrize("seed", [*range(100, 100 + SEEDS), *range(MORE + 100, MORE + 100 + SEEDS // 2)])
def test_each_organisation_works_with_the_other_options_and_at_any_width(seed):
    draw, shape, clamp, o = drawn(seed)
    while len(places_of(shape)) == 1:
        draw, shape, clamp, o = drawn(draw.randrange(MORE) + MORE * (seed >= MORE))
    down, across = places_of(shape).shape
    bayer, pixels, pack = draw.random() < 0.3, draw.choice([1, 1, 1, 2, 4]), draw.choice([2, 2, 4, 4, 8, 16])
    centred = centre_of(shape) == (down // 2, across // 2)
    border = draw.choice(["replicate", "constant", "copy"] + (["reflect"] + ["mirror"] * (down * across % 2)) * centred)
    o.update(bayer=bayer, pixels=pixels, border=border, border_value=2 * (border == "constant"))
    o.update({flag: draw.random() < 0.4 for flag in ("runtime_size", "line_sync", "bypass", "memory_module")})
    o.update(line_gap=border == "replicate" and centred and not bayer and pixels == 1 and draw.random() < 0.5)
    if not bayer and draw.random() < 0.3:
        o.update(channels=2, pass_channel=draw.randrange(2))
    o.update(dict(memory="two-port") if seed % 10 == 0 else dict(memory_pack=pack, memory_rotate=seed % 2 == 1))
    narrowest, height = across * (1 + bayer), down * (1 + bayer) + 1
    # Lines of under two words, of whole words, and with one beat or more left over.
    beats = [1, pack, pack + 1, 2 * pack - 1, 2 * pack, 2 * pack + 1, 3 * pack - 1, draw.randint(1, 3 * pack)]
    sizes = [(max(each * pixels - draw.randrange(pixels), narrowest), height) for each in draw.sample(beats, 4)]
    largest = max(sizes)
    core = DefectCore(shape, clamp, draw.choice(["v", "v", "vhd"]), **o, frame="{}x{}".format(*largest))
    if core.language == "v":
        run("verilator", "--lint-only", "-Wall", "core.v")
        replace_memory("core.v")
    assert "PASS" in (icarus("core.v", "tb.v") if core.language == "v" else ghdl("93", "core_tb", "core.vhd", "tb.vhd"))
    for size, stalls in zip(sizes, [(0, 0), (30, 30), (0, 0), (40, 0)]):
        core.check_frames(*(sizes, largest) if o["runtime_size"] else ([size] * 2, size), stalls)


@pytest.mark.parametrize("kind, border", [("5x5", "mirror"), ("1x4", "reflect"), ("3x7", "constant")])
def test_rotation_keeps_the_rate_and_the_latency(kind, border):
    size = (9, 8)
    played = []
    for options in ({}, dict(memory_rotate=True)):
        core = Core(kind, border=border, **options)
        replace_memory("core.v")
        given, expected = core.frame(size)
        played.append(core.play(given * 2, size))
    assert played[0] == played[1] and played[1][2] == expected * 2


@pytest.mark.parametrize(
    "options, reads, writes",
    [
        (dict(memory="two-port"), 1, 1),
        (dict(memory_pack=2), 1 / 2, 1 / 2),
        (dict(memory_pack=4, memory_rotate=True), 1, 1 / 4),
    ],
    ids=str,
)
def test_stalls_add_no_accesses(options, reads, writes):
    core = Core("5x5", memory_module=True, **options)
    tests = ("enable && !write", "enable && write") if "memory_pack" in options else ("read_enable", "write_enable")
    counter = 'always @(posedge clk) begin if ({}) $display("access read"); if ({}) $display("access write"); end'
    text = Path("core.v").read_text()
    write("core.v", re.sub(r"(module core_(ram|memory) .*?\n\);)", r"\1" + counter.format(*tests), text, 1, re.S))
    core.check_frames([(16, 6)], (16, 6), (30, 50))
    # Two more lines are made below the frame.
    assert [core.said.count("access " + kind) for kind in ("read", "write")] == [16 * 8 * reads, 16 * 8 * writes]


@pytest.mark.parametrize(
    "shape, flags, message",
    [
        ("3x3", "--memory single-port --memory-pack 1", "--memory-pack is 2, 4, 8 or 16"),
        ("3x3", "--memory-pack 3", "--memory-pack is 2, 4, 8 or 16"),
        ("3x3", "--memory-pack 32", "--memory-pack"),
        ("3x3", "--memory two-port --memory-pack 2", "are for --memory single-port"),
        ("3x3", "--memory two-port --memory-rotate", "are for --memory single-port"),
        ("5x1", "--memory single-port", "no line memory"),
    ],
)
def test_what_cannot_be_built_is_refused_by_name(shape, flags, message):
    assert (
        message in axmed("export", generated(shape), "--format", "stream", *flags.split(), "-o", "c.v", status=2).stderr
    )
