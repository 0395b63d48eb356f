"""The video core: its pace, its figures, and broken video. test_stream_options.py combines its options."""

import json
import re
from pathlib import Path

import pytest
from harness import axmed, axmed_json, run, write
from simulators import ghdl, icarus
from video import Core, replace_memory, sized

every_core = pytest.mark.parametrize("kind", ["3x3", "5x5", "approximate", "tangle", "odd", "7x1", "1x3", "4x2", "2x3"])
both_modes = pytest.mark.parametrize("gap", [False, True])


@every_core
@both_modes
def test_frames_come_out_right_under_stalls(kind, gap):
    core = Core(kind, line_gap=gap)
    run("verilator", "--lint-only", "-Wall", "core.v")
    assert "PASS" in icarus("core.v", "tb.v")
    for size, core.width, stalls in [
        (core.window, 8, (0, 0)),
        (core.window, 16, (50, 50)),
        ((16, 6), 8, (10, 60)),
        ((9, 8), 16, (70, 0)),
    ]:
        core.check_frames([size] * 3, size, stalls)


@every_core
def test_a_pixel_a_clock_with_half_a_window_between_frames(kind):
    core = Core(kind)
    width, height = 11, 7
    went_in, came_out, _ = core.play(core.frame((width, height))[0] * 3, (width, height))
    period = width * (height + (core.window[1] - 1) // 2)
    pace = [frame * period + i for frame in range(3) for i in range(width * height)]
    assert [clock - went_in[0] for clock in went_in] == [clock - came_out[0] for clock in came_out] == pace


@pytest.mark.parametrize(
    "kind, options",
    [
        ("5x5", {}),
        ("5x5", dict(line_gap=True)),
        ("3x3", dict(memory_module=True)),
        ("3x3", dict(memory_module=True, memory_pack=2)),
        ("5x5", dict(memory_module=True, memory_pack=4, memory_rotate=True, runtime_size=True)),
        ("7x1", {}),
        ("7x1", dict(line_gap=True, arch="sorted-list")),
        ("2x3", dict(line_gap=True, pipeline=0)),
        ("3x3", dict(border="copy", pixels=2, arch="radix")),
        ("5x5", dict(border="mirror", pixels=4, runtime_size=True, language="vhd")),
    ],
)
def test_after_broken_video_the_next_frame_is_right_and_every_line_has_its_tlast(kind, options):
    core = Core(kind, **options)
    if "memory_module" in options:
        replace_memory("core.v")
        assert "'bx" in Path("core.v").read_text()
    size = (8, 6)
    broken, (given, expected) = core.frame(size)[0], core.frame(size)
    line = len(broken) // 6
    without_tuser = [broken[0][:33] + "0" + broken[0][34:]] + broken[1:]
    short_line, long_line = broken[:line] + broken[line + 1 :], broken[: line + 1] + broken[line:]
    early = [broken[:count] for count in (1, 2 * line + 1, 2 * line + line // 2, 3 * line, 4 * line - 1, 6 * line - 1)]
    for start in (*early, without_tuser, short_line, long_line, broken[5:], broken + broken[1:9]):
        for stalls in ((0, 0), (30, 30)):
            came_out = core.play(start + given, size, stalls)[2]
            assert came_out[-len(expected) :] == expected
            before = "".join(beat[1] for beat in came_out[: -len(expected)])
            assert re.fullmatch(f"(0{{{line - 1}}}1)*(0{{0,{line - 1}}}1)?", before)
        assert core.play(start + ["1" + given[0][1:]] + given[1:], size, (20, 20))[2] == expected


@pytest.mark.parametrize("options", [{}, dict(pixels=4, runtime_size=True, language="vhd")], ids=str)
def test_line_sync_keeps_the_pace_of_good_video_and_flags_an_early_frame(options):
    size = (10, 5)
    plain = Core("3x3", **options)
    given, expected = plain.frame(size)
    unchanged = plain.play(given * 2, size)
    core = Core("3x3", line_sync=True, **options)
    assert core.play(given * 2, size) == unchanged and core.faults == [0, 0, 0]
    line = len(given) // 5
    without_tlast = [beat[:34] + "0" + beat[35:] for beat in given]
    for start, faults in [(given[:1], [0, 0, 1]), (given[: 2 * line], [0, 0, 1]), (without_tlast, [0, 1, 1])]:
        assert core.play(start + given, size, (20, 20))[2][-len(expected) :] == expected and core.faults == faults


@pytest.mark.parametrize("flags", [dict(bypass=True), dict(pass_channel=0)], ids=str)
def test_what_passes_keeps_the_bits_that_the_filter_drops_and_the_latency(flags):
    options = dict(channels=2, pixels=2, keep_bits=3, border="copy", frame="7x4")
    latency = Core("3x3", **options).made["latency"]
    assert Core("3x3", **options, **flags).made["latency"] == latency and "PASS" in icarus("core.v", "tb.v")


@pytest.mark.parametrize("kind, pixels", [("3x3", 1), ("3x3", 4), ("7x1", 2)])
def test_a_size_outside_the_limits_drops_its_frame_and_no_other(kind, pixels):
    core = Core(kind, pixels=pixels, runtime_size=True)
    (first, one), (second, other), dropped = core.frame((12, 4)), core.frame((8, 5)), core.frame((8, 4))[0]
    for size in [(0, 0), (8, 0), (2, 4), (16, 4), (8, 6), (65535, 65535), (8 + 4096, 4)] + [(13, 4)]:
        bad = [sized(dropped[0], size)] + dropped[1:]
        assert core.play(first + bad + second, (12, 5), (20, 20))[2] == one + other
    # It also ends a line that was under way.
    assert core.play(first[:-2] + bad, (12, 5))[2][-1][1] == "1"


@pytest.mark.parametrize("language", ["v", "vhd"])
def test_the_bench_fails_on_a_broken_core(language):
    Core("3x3", language, line_sync=True, bypass=True)
    text = Path(f"core.{language}").read_text()
    for right, wrong in [
        ("b_flush <= a_flush", "b_flush <= a_first"),
        ("c_last <= b_valid", "c_last <= b_first"),
        ("a_bypass <= bypass", "a_bypass <= s_axis_tlast"),
        ("saw_long_line <= step", "saw_long_line <= filling"),
        ("filling <= ends_early", "filling <= filling"),
    ]:
        assert right in text
        write(f"core.{language}", text.replace(right, wrong))
        failed = (
            icarus("core.v", "tb.v", status=1)
            if language == "v"
            else ghdl("08", "core_tb", "core.vhd", "tb.vhd", status=1)
        )
        assert "FAIL" in failed


def comparators_in(path):
    run("yosys", "-p", f"read_verilog {path}; hierarchy -auto-top; proc; flatten; write_json net.json")
    return sum(
        cell["type"] == "$lt" for cell in json.loads(Path("net.json").read_text())["modules"]["core"]["cells"].values()
    )


def test_the_header_and_the_json_count_the_cores_own_comparators():
    def count(*flags):
        made = axmed_json("export", "catalog:w5x5-51cas-exact-b0a56", "--format", "stream", *flags, "-o", "core.v")
        assert made["comparators"] == comparators_in("core.v")
        assert f"in {made['comparators']} compare-and-swap" in Path("core.v").read_text()
        return made["comparators"]

    assert count() == 60 and count("--line-gap") == count("--border", "copy") == 51
    assert count("--share-pairs") < 60 and count("--channels", 3) == 180
    assert count("--pixels", 4) < 4 * 60 and count("--pixels", 4, "--border", "copy") == 4 * 51


@pytest.mark.parametrize(
    "flags, message",
    [
        ("--pixels 3", "1, 2, 4 or 8"),
        ("--pass-channel 0", "several --channels"),
        ("--channels 2 --pass-channel 2", "from 0 to 1"),
        ("--window 9x1 --memory-module", "no line memory"),
        ("--pixels 2 --line-gap", "line gap"),
        ("--arch sorted-list", "one row"),
        ("--window 9x1 --arch sorted-list", "border copy"),
        ("--border-value 3", "constant"),
        ("--border constant --border-value 256", "cannot hold"),
        ("--arch radix --share-pairs", "nodes"),
        ("--arch radix --lookahead", "lookahead"),
        ("--image a.png", "--testbench"),
    ],
)
def test_what_cannot_work_is_refused_by_name(flags, message):
    axmed("generate", "exact", "--inputs", 9, "-o", "n.cha")
    assert message in axmed("export", "n.cha", "--format", "stream", *flags.split(), "-o", "a.v", status=2).stderr


def test_a_tdata_of_no_whole_bytes_is_pointed_out():
    axmed("generate", "exact", "--inputs", 9, "-o", "n.cha")
    flags = ["export", "n.cha", "--format", "stream", "--width", 10, "-o", "a.v"]
    assert "--pad-bytes" in axmed(*flags).stderr
    assert axmed(*flags, "--pad-bytes").stderr == axmed(*flags, "--pixels", 4).stderr == ""
