"""Every option of the datapaths and the core at its limits, and generated files in other people's designs."""

import math
import re
from pathlib import Path

import pytest
from harness import axmed, cheapest, run, write
from simulators import ghdl, icarus
from video import Core

both_languages = pytest.mark.parametrize("language", ["v", "vhd"])


def bench(language, name="core"):
    return icarus(f"{name}.v", "tb.v") if language == "v" else ghdl("08", f"{name}_tb", f"{name}.vhd", "tb.vhd")


def median_of(shape):
    rank = math.prod(map(int, shape.split("x"))) // 2 + 1
    axmed("generate", "exact", "--window" if "x" in shape else "--inputs", shape, "--rank", rank, "-o", "n.json")
    return "n.json"


@both_languages
@pytest.mark.parametrize(
    "shape, flags",
    [
        ("127", "--width 2"),
        ("127", "--width 1 --arch majority --pipeline none"),
        ("127", "--width 2 --arch radix --valid --clock-enable"),
        ("127", "--width 2 --arch bitplane --retime --lookahead --pipeline 2"),
        ("1x127", "--width 2 --retime --half-level --pipeline 1000000"),
        pytest.param("127x1", "--width 1 --arch sorted-list --signed", marks=pytest.mark.slow),
        pytest.param("127x1", "--width 1 --arch majority --retime", marks=pytest.mark.slow),
        ("3", "--width 4096 --signed --valid"),
        ("2", "--width 130 --gate-comparators --signed"),
        ("2", "--width 130 --arch radix --retime --signed"),
        pytest.param("2x1", "--width 129 --arch majority --lookahead --pipeline 128", marks=pytest.mark.slow),
    ],
)
def test_datapaths(shape, flags, language):
    axmed("export", median_of(shape), *flags.split(), "--testbench", f"tb.{language}", "-o", f"dut.{language}")
    assert "PASS" in bench(language, "dut")


@both_languages
@pytest.mark.parametrize("across", [2, 3, 63, 64, 65, 66, 127])
def test_a_line_gap_at_any_width(across, language):
    core = Core(f"{across}x1", language, width=3, line_gap=True, frame="200x2")
    core.check_frames([(across + 2, 1)], (across + 2, 1), (20, 20))


@both_languages
@pytest.mark.parametrize(
    "shape, flags",
    [
        ("1x1", "--frame 1x1 --width 1 --pad-bytes"),
        ("1x1", "--frame 8x1 --pixels 8 --runtime-size --border copy --pipeline none"),
        ("127x1", "--frame 127x1 --width 2 --border mirror"),
        ("127x1", "--frame 128x1 --width 1 --border reflect --pixels 8 --arch radix --runtime-size"),
        ("127x1", "--frame 127x2 --width 2 --border copy --arch sorted-list"),
        ("126x1", "--frame 127x1 --width 2 --line-gap --arch sorted-list"),
        ("127x1", "--frame 130x1 --width 2 --share-pairs --pixels 2"),
        ("1x127", "--frame 1x127 --width 2 --border mirror --runtime-size"),
        ("1x126", "--frame 2x128 --width 2 --border reflect --arch majority"),
        ("63x2", "--frame 64x2 --width 2 --line-gap --arch bitplane"),
        ("11x11", "--frame 16x11 --width 1 --border constant --border-value -1 --signed --pixels 8"),
        ("2x2", "--frame 8x2 --width 4096 --signed --channels 4 --pixels 8"),
        ("2x2", "--frame 2x2 --width 31 --border constant --border-value 2147483647"),
        ("2x2", "--frame 2x2 --width 32 --signed --border constant --border-value -2147483648"),
        ("2x2", "--frame 2x2 --width 40 --signed --border constant --border-value -2147483648 --arch radix"),
    ],
)
def test_cores(shape, flags, language):
    files = ["--testbench", f"tb.{language}", "-o", f"core.{language}"]
    axmed("export", median_of(shape), "--format", "stream", *flags.split(), *files)
    assert "PASS" in bench(language)


@both_languages
@pytest.mark.parametrize(
    "kind, size, options",
    [
        ("1x2", (65536, 2), dict(pixels=8)),
        ("1x2", (1, 65536), {}),
        ("2x1", (65535, 1), dict(runtime_size=True)),
        ("1x2", (1, 65535), dict(runtime_size=True)),
    ],
)
def test_the_largest_frames(kind, size, options, language):
    Core(kind, language, width=2, frame="{}x{}".format(*size), **options).check_frames([size], size, (0, 0))


def elaborates(language, **parameters):
    """In a simulator, and for synthesis."""
    if language == "v":
        settings = [f"-chparam {name} {value}" for name, value in parameters.items()]
        commands = [
            ["iverilog", "-s", "core", *(f"-Pcore.{name}={value}" for name, value in parameters.items()), "core.v"],
            ["yosys", "-p", f"read_verilog -defer core.v; hierarchy -check -top core {' '.join(settings)}"],
        ]
    else:
        settings = [f"-g{name}={value}" for name, value in parameters.items()]
        commands = [
            ["ghdl", "-c", "core.vhd", "-r", "core", *settings],
            ["ghdl", "--synth", *settings, "core.vhd", "-e", "core"],
        ]
    results = [run(*command, status=None) for command in commands]
    assert all(done.returncode == 0 or "core_needs_" in done.stdout + done.stderr for done in results)
    (verdict,) = {done.returncode == 0 for done in results}
    return verdict


@both_languages
def test_a_core_does_not_elaborate_with_what_the_command_refuses(language):
    Core("5x3", language, pixels=2, border="constant", border_value=-17, signed=True)
    assert elaborates(language, FRAME_WIDTH=5, FRAME_HEIGHT=3, WIDTH=6) and elaborates(language, FRAME_HEIGHT=65536)
    for name, values in dict(FRAME_WIDTH=[4, 65537], FRAME_HEIGHT=[2, 65537], WIDTH=[5, 4097]).items():
        assert not any(elaborates(language, **{name: value}) for value in values), name
    Core("3x3", language, runtime_size=True)
    tallest = "MAX_" * (language == "vhd") + "FRAME_HEIGHT"
    assert elaborates(language, **{tallest: 65535}) and not elaborates(language, **{tallest: 65536})


@pytest.mark.parametrize("timescale", ["", "`timescale 1ns / 1ps\n"])
@pytest.mark.parametrize("files", [["mine.v", "core.v"], ["core.v", "mine.v"]])
def test_the_lint_passes_beside_modules_with_and_without_a_timescale(files, timescale):
    axmed("export", median_of("3"), "--arch", "radix", "-o", "core.v")
    write("mine.v", timescale + "module mine(input c, input [23:0] i, output [7:0] o); core u(c, i, o); endmodule\n")
    run("verilator", "--lint-only", "-Wall", *files)


@pytest.mark.parametrize("flags", ["--channels 2", "--gate-comparators", "--arch bitplane", "--arch radix --pixels 2"])
def test_ghdl_can_write_our_vhdl_as_verilog(flags):
    axmed("export", cheapest("--window", "3x3", "--exact"), "--format", "stream", *flags.split(), "-o", "core.vhd")
    text = run("ghdl", "--synth", "--out=verilog", "core.vhd", "-e", "core").stdout
    for module in text.split("endmodule"):
        names = re.findall(r"^  (?:wire|reg) +(?:\[.*\] )?(\w+);", module, re.M)
        assert len(names) == len(set(names))
    run("iverilog", write("core.v", text))
    assert Path("a.out").exists()


@pytest.mark.parametrize("arch", ["radix", "majority", "bitplane"])
def test_a_pipeline_of_too_many_planes_is_refused_with_the_limit(arch):
    wide = ["export", median_of("3"), "--arch", arch, "-o", "m.v", "--width"]
    assert "at most 1048576. Raise --pipeline" in axmed(*wide, 1025, status=2).stderr
    axmed(*wide, 4096, "--pipeline", "none")
