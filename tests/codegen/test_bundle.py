"""The bundle: its testbench runs elsewhere, its C model equals the reference in NumPy, and the rest is valid."""

import ctypes
import os
import shutil
from pathlib import Path

import numpy
import pytest
import yaml
from defects import centre_of, generated, places_of
from drawing import MORE, DefectCore, drawn, flags_of
from harness import PHOTOS, axmed, axmed_json, run, write
from skimage import io

SEEDS = int(os.environ.get("AXMED_SEEDS", 24))


@pytest.mark.parametrize("form", ["verilog", "vhdl", "stream", "stream-vhdl", "sync", "sync-vhdl"])
def test_the_bundle_is_whole_and_its_bench_runs_with_one_command_elsewhere(form):
    flags = ["--format", form, "--runtime-threshold", "--test-enable", "--testbench", "tb", "--bundle", "new/hot/"]
    assert axmed_json("export", generated("3x3", 1), *flags)["name"] == "hot"
    folder = Path(shutil.move("new/hot", "some where"))
    end, tool = ("vhd", ["ghdl", "-a"]) if "vhdl" in form else ("v", ["iverilog", "-Wall"])
    sheet = (folder / "hot.md").read_text()
    names = {"hot" + each for each in f".{end} _tb.{end} _example.{end} _test.sh .sdc .core _model.h".split()}
    assert {path.name for path in folder.iterdir()} == names | {"hot.md"} and all(name in sheet for name in names)
    assert "| `threshold` | in | 8 |" in sheet and "--bundle new/hot/" in sheet and "has not been" in sheet
    assert not run(*tool, f"hot.{end}", f"hot_example.{end}", cwd=folder).stderr
    done = run("sh", folder / "hot_test.sh", "vcd")
    assert "PASS" in done.stdout + done.stderr
    assert "$var" in (folder / "hot_tb.vcd").read_text()[:9999]
    core = yaml.safe_load((folder / "hot.core").read_text())
    assert {name for files in core["filesets"].values() for name in files["files"]} <= names
    write(folder / f"hot.{end}", (folder / f"hot.{end}").read_text().replace(" < ", " = " if end == "vhd" else " == "))
    run("sh", folder / "hot_test.sh", status=1)


@pytest.mark.parametrize(
    "form, flags", [("stream", "--pixels 4"), ("sync-vhdl", "--pixels 2"), ("sync", "--channels 3")]
)
def test_a_bench_with_an_image_writes_the_filtered_image(form, flags):
    colour = "--channels" in flags
    photo = io.imread(PHOTOS / "astronaut.png")[100:111, 200:217]
    io.imsave("in.png", photo if colour else photo[..., 0], check_contrast=False)
    axmed("export", generated("3x3"), "--format", form, *flags.split(), "--image", "in.png", "--bundle", "m")
    run("sh", "m/m_test.sh")
    axmed("filter", "in.png", "--window", "3x3", "-o", "out.png")
    assert (io.imread("m/m_out.ppm" if colour else "m/m_out.pgm") == io.imread("out.png")).all()


def compiled(name, dtype, values, *arguments):
    """Calls a function of the model, and returns what it returned or wrote."""
    call = (
        f"core_frame(in, out, {', '.join(map(str, arguments))})"
        if name == "frame"
        else f"*out = core_window(in{arguments[0]})"
    )
    write("m.c", f'#include "core/core_model.h"\nvoid f(const core_value* in, core_value* out) {{ {call}; }}\n')
    strict = ["-Wall", "-Wextra", "-Werror", "-pedantic"]
    run("c++", *strict, "-fsyntax-only", "-x", "c++", "m.c")
    run("cc", *strict, "-std=c99", "-shared", "-fPIC", "m.c", "-o", f"{name}.so")
    given = numpy.ascontiguousarray(values, dtype)
    out = numpy.zeros_like(given)
    ctypes.CDLL(os.path.abspath(f"{name}.so")).f(*[ctypes.c_void_p(each.ctypes.data) for each in (given, out)])
    return out


@pytest.mark.parametrize("seed", [*range(300, 300 + SEEDS), *range(MORE + 300, MORE + 300 + SEEDS // 2)])
def test_the_c_model_filters_a_frame_as_the_reference_does(seed):
    draw, shape, clamp, o = drawn(seed)
    down, across = places_of(shape).shape
    folded = (["reflect"] + ["mirror"] * (down * across % 2)) * (centre_of(shape) == (down // 2, across // 2))
    border, bayer = draw.choice(["replicate", "constant", "copy"] + folded), draw.random() < 0.4
    o.update(border=border, border_value=(-2 if o["signed"] else 2) * (border == "constant"), bayer=bayer)
    o.update(bypass=draw.random() < 0.3, **({} if bayer else dict(channels=2, pass_channel=draw.randrange(2))))
    core = DefectCore(shape, clamp, "v", **o, frame="11x10", bundle="core")
    least, most = -(2 ** (o["width"] - 1)) * o["signed"], 2 ** (o["width"] - o["signed"]) - 1
    values = [least, most] + [draw.randint(least, most) for _ in range(9)]
    frame = numpy.array(draw.choices(values, k=110 * (2 - bayer))).reshape(10, 11, -1)
    threshold, passes = draw.randrange(2 ** (o["width"] - 1)), o["bypass"] and seed % 2
    ports = [threshold] * ("runtime_threshold" in o) + [int(passes)] * o["bypass"]
    dtype = f"{'u' * (not o['signed'])}int{ {3: 8, 8: 8, 12: 16, 33: 64}[o['width']] }"
    out = compiled("frame", dtype, frame, 11, 10, *ports)
    for c in range(frame.shape[2]):
        plane = frame[..., c].tolist()
        assert out[..., c].tolist() == (
            plane if passes or c == o.get("pass_channel") else core.filtered_plane(plane, threshold)
        )


def test_the_c_model_of_a_datapath_breaks_ties_as_the_circuit_does():
    """With --compare-bits, the result depends on which of two values that tie a node takes."""
    axmed("generate", "exact", "--inputs", 5, "-o", "n.cha")
    axmed("export", "n.cha", *flags_of(dict(width=64, signed=True, compare_bits=1, pipeline="none", bundle="core")))
    values = [-(2**63), 7, -5, 2**63 - 1, 3]
    bits = "".join(f"{value % 2**64:016x}" for value in reversed(values))
    bench = f"""module tb; wire signed [63:0] out; core dut(.clk(1'b0), .in_data(320'h{bits}), .out_data(out));
      initial #1 $display("%0d", out); endmodule"""
    run("iverilog", "-o", "sim", "core/core.v", write("tb.v", bench))
    assert compiled("window", "int64", values, "")[0] == int(run("vvp", "sim").stdout) != 3


def test_build_puts_its_clock_and_its_figures_in_the_bundle():
    flags = ["--window", "3x1", "--width", 2, "--frame", "16x4", "--sync", "--clock", "125MHz", "--netlist", "m/net.v"]
    result = axmed_json("build", *flags, "--bundle", "m")
    assert result["bundle"] == "m" and "create_clock -name clk -period 8.0000 " in Path("m/m.sdc").read_text()
    sheet = " ".join(Path("m/m.md").read_text().split())
    assert (
        f"area {result['chosen']['area']:.1f}" in sheet
        and "bundle is proved equal" in sheet
        and "m_channel, is proved" in sheet
    )


@pytest.mark.parametrize(
    "command, message",
    [
        ("export n.json --format c --bundle b", "--bundle does not apply to the format c"),
        ("export n.json --width 65 --bundle b", "up to 64 bits"),
        ("export n.json --format sync", "--output is required"),
        ("export n.json --bundle n.json", "cannot create the folder"),
        ("export n.json --bundle b --name m -o b/m_tb.v", "has a file of that name"),
        ("build --inputs 3 --clock 9ns --bundle b --netlist b/b.v", "has a file of that name"),
    ],
)
def test_a_bundle_that_cannot_be_written_is_refused_and_leaves_nothing(command, message):
    generated("3x3")
    assert message in axmed(*command.split(), status=2).stderr and not Path("b").exists()
