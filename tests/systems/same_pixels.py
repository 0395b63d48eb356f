"""The command for ARM, under qemu, writes the same pixels as the command for this machine."""

import os

import numpy
import pytest
import tifffile
from harness import axmed, cheapest, run

ON_ARM = ["qemu-aarch64", os.environ["AXMED_ON_ARM"]]


def test_the_kernels_for_neon_are_there():
    assert "found" in run(*ON_ARM, "doctor").stdout.split("precompiled kernels")[1].split()[0]


@pytest.mark.parametrize("kind", ["uint8", "uint16", "int16", "float32", "float64"])
@pytest.mark.parametrize(
    "flags",
    [
        "--window 3x3",
        "--window 5x5 --border mirror",
        "--window 5x5 --bayer --threshold 20",
        "--window 7x7",
        "--window 25x25",
        "--window 33x1",
        "approximate",
    ],
)
def test_the_same_pixels(kind, flags):
    draws = numpy.random.default_rng(1)
    if kind.startswith("float"):
        pixels = draws.normal(0, 100, (70, 301)).astype(kind)
        pixels[40:][draws.random((30, 301)) < 0.02] = numpy.nan
    else:
        pixels = draws.integers(numpy.iinfo(kind).min, numpy.iinfo(kind).max, (70, 301), kind)
    tifffile.imwrite("in.tif", pixels)
    what = (
        [cheapest("--window", "5x5", "--max-q", 1), "in.tif"] if flags == "approximate" else ["in.tif", *flags.split()]
    )
    axmed("filter", *what, "-o", "here.tif")
    run(*ON_ARM, "filter", *what, "-o", "arm.tif")
    assert tifffile.imread("here.tif").tobytes() == tifffile.imread("arm.tif").tobytes() != pixels.tobytes()
