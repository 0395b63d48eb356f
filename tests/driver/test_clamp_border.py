"""Where the user gives no border, a clamp gets one that removes hot pixels at the edge too, or the user is warned."""

import numpy
import pytest
import tifffile
from defects import generated
from harness import axmed
from simulators import icarus


def hot_pixels_left(net, *flags):
    """How many of a frame's pixels stay hot, each in a frame of its own; and what the command said."""
    left = 0
    for y, x in [(0, 0), (0, 6), (1, 1), (1, 11), (2, 2), (3, 3), (15, 4), (7, 0), (14, 15), (8, 8)]:
        raw = numpy.full((16, 16), 400, "u2")
        raw[y, x] = 4095
        tifffile.imwrite("in.tif", raw, metadata=None, software=False)
        said = axmed("filter", net, "in.tif", *flags, "-o", "out.tif").stderr
        left += (tifffile.imread("out.tif") != 400).sum()
    return left, said


@pytest.mark.parametrize("flags", [[], ["--bayer"]])
@pytest.mark.parametrize(
    "shape, k, border",
    [("3x3", 1, "mirror"), ("3x3", 3, "mirror"), ("5x5", 2, "wrap"), ("5x5", 4, "mirror"), ("cross:1", 1, "mirror")],
)
def test_no_hot_pixel_stays(shape, k, border, flags):
    left, said = hot_pixels_left(generated(shape, k), *flags)
    assert left == 0 and f"the border is {border}" in said


def test_a_border_that_is_given_is_kept_and_a_median_keeps_the_usual_one():
    left, said = hot_pixels_left(generated("3x3", 1), "--border", "replicate")
    assert left > 0 and said == ""
    assert hot_pixels_left(generated("3x3", 4)) == (0, "")


def test_a_core_mirrors_or_warns():
    core = ["--format", "stream", "--frame", "16x8", "--name", "core"]
    said = axmed("export", generated("3x3", 1), *core, "-o", "chosen.v", "--testbench", "tb.v").stderr
    assert "the border is mirror" in said and "PASS" in icarus("chosen.v", "tb.v")
    axmed("export", "n.json", *core, "--border", "mirror", "-o", "given.v")
    assert open("chosen.v").read().split("module", 1)[1] == open("given.v").read().split("module", 1)[1]
    assert "leaves some hot pixels" in axmed("export", "n.json", *core, "--line-gap", "-o", "core.v").stderr
    assert "leaves some hot pixels" in axmed("export", generated("5x5", 1), *core, "-o", "core.v").stderr
