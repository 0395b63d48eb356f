"""The filter under clamps, thresholds, Bayer planes and footprints, against NumPy."""

import random

import axmed
import harness
import numpy
import pytest
from defects import PADS, generated, places_of, reference
from skimage import io

SHAPES = ["3x3", "5x5", "7x1", "1x3", "3x5", "cross:1", "cross:7", "disc:2", "disc:3", "111/101/111", "001/011/110"]
MODES = dict(replicate="nearest", reflect="reflect", mirror="mirror", wrap="wrap", constant="constant")


def drawn(draw, dtype):
    shape = draw.choice(SHAPES)
    places = places_of(shape)
    clamp = draw.randint(1, (places.sum() - 1) // 2) if places.flat[places.size // 2] and draw.random() < 0.5 else None
    size = draw.choice([1, 2, 5, 37, 70]), draw.choice([1, 2, 3, 9, 131, 400])
    numbers = numpy.random.default_rng(draw.getrandbits(32))
    if dtype.kind == "f":
        image = numbers.choice([-numpy.inf, numpy.inf, -3e38, 3e38, *numbers.normal(size=99)], size).astype(dtype)
        return shape, clamp, image, draw.choice([None, 0, 0.75])
    info = numpy.iinfo(dtype)
    image = numbers.choice([info.min, info.max, *numbers.integers(info.min, info.max, 12)], size).astype(dtype)
    return (
        shape,
        clamp,
        image,
        draw.choice([None, 0, info.max - info.min - 1, abs(int(image.flat[0]) - int(image.flat[-1]))]),
    )


@pytest.mark.parametrize("dtype", map(numpy.dtype, ["uint8", "int8", "uint16", "int16", "float32", "float64"]), ids=str)
def test_python_follows_the_rule(dtype):
    draw = random.Random(dtype.name)
    for _ in range(60):
        shape, clamp, image, threshold = drawn(draw, dtype)
        bayer, border, places = draw.random() < 0.5, draw.choice(list(MODES)), places_of(shape)
        rank = int(places.sum() + 1) // 2
        net = (
            axmed.generate_clamp(clamp, footprint=places)
            if clamp
            else axmed.generate_exact(footprint=places, rank=rank)
        )
        got = axmed.median_filter(image, network=net, mode=MODES[border], cval=3, threshold=threshold, bayer=bayer)
        wanted = reference(image, shape, clamp, threshold, bayer, border, 3)
        assert numpy.array_equal(got, wanted), (shape, clamp, image.shape, threshold, bayer, border)


@pytest.mark.parametrize("seed", range(24))
def test_the_command_follows_the_rule(seed):
    draw = random.Random(seed)
    bayer, border, dropped = seed % 2, list(PADS)[seed % 6], draw.choice([0, 3])
    shape, clamp, image, threshold = drawn(draw, numpy.dtype("uint16" if bayer else "uint8"))
    planes = [image] if bayer else [image, image[::-1], 255 - image]
    name = "in.pgm" if bayer else "in.ppm"
    with open(name, "wb") as file:
        file.write(b"P%d %d %d %d\n" % (6 - bayer, *image.shape[::-1], numpy.iinfo(image.dtype).max))
        file.write(numpy.dstack(planes).astype(image.dtype.newbyteorder(">")).tobytes())
    flags = ["--border", border] + ["--bayer"] * bayer + ["--threshold", threshold] * (threshold is not None)
    flags += ["--keep-bits", 8 * image.itemsize - dropped] * (dropped > 0)
    harness.axmed("filter", generated(shape, clamp), name, *flags, "-o", "out.tif")
    wanted = [reference(plane, shape, clamp, threshold, bayer, border, 0, dropped) for plane in planes]
    assert numpy.array_equal(io.imread("out.tif").ravel(), numpy.dstack(wanted).ravel())


@pytest.mark.parametrize("bayer", [False, True])
def test_nans_count_only_within_a_footprint_and_stand_out(bayer):
    image = numpy.random.default_rng(1).normal(size=(40, 50)).astype("float32")
    image[::7, ::5] = numpy.nan
    step = 1 + bayer
    padded = numpy.pad(image, step, mode="wrap")
    cross = [padded[y * step :, x * step :][:40, :50] for y, x in zip(*places_of("cross:1").nonzero())]
    median = numpy.nanquantile(cross, 0.5, axis=0, method="lower")
    wanted = numpy.where(abs(median - image) <= 1, image, median)
    given = dict(footprint="cross:1", mode="wrap", threshold=1, bayer=bayer)
    assert numpy.array_equal(axmed.median_filter(image, nan="fill", **given), wanted)
    assert numpy.array_equal(axmed.median_filter(image, **given), wanted + 0 * image, equal_nan=True)


def test_a_clamp_without_a_mode_removes_hot_pixels_at_the_edge():
    raw = numpy.full((8, 8), 400, "uint16")
    raw[0, 3] = 4095
    clamp = axmed.generate_clamp(1, window="3x3")
    with pytest.warns(axmed.Note, match="the border is mirror"):
        assert (axmed.median_filter(raw, network=clamp) == 400).all()
    assert numpy.array_equal(axmed.median_filter(raw, network=clamp, mode="reflect"), raw)
