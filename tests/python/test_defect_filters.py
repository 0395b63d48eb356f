"""The filter under clamps, thresholds, Bayer planes and footprints, against NumPy."""

import json
import pickle
import random
from pathlib import Path

import axmed
import harness
import numpy
import pytest
from defects import PADS, centre_of, generated, places_of, reference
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


@pytest.mark.parametrize("dtype", map(numpy.dtype, ["uint8", "int8", "uint16", "int64", "uint64", "float32"]), ids=str)
def test_python_follows_a_centre_and_a_rule_of_replacement(dtype):
    draw = random.Random(dtype.name)
    low, high = (0, 1) if dtype.kind == "f" else (numpy.iinfo(dtype).min, numpy.iinfo(dtype).max)
    step = 0.125 if dtype.kind == "f" else 1
    values = numpy.array([end + way * step * i for end, way in [(low, 1), (high, -1)] for i in range(4)], dtype)
    for _ in range(60):
        shape = draw.choice(["3x3", "3x2@1,1", "3x3@2,2", "5x3@0,1", "15x1@3,0", "1x4@0,3", "111/101@1,1"])
        places, (row, column) = places_of(shape), centre_of(shape)
        clamp = 1 if places[row, column] and draw.random() < 0.4 else None
        given = dict(footprint=places, centre=(column, row))
        rank = int(places.sum() + 1) // 2
        net = axmed.generate_clamp(1, **given) if clamp else axmed.generate_exact(rank=rank, **given)
        assert net.centre == (None if shape == "3x3" else (column, row)) and pickle.loads(pickle.dumps(net)) == net
        size = draw.choice([1, 2, 9, 40]), draw.choice([1, 3, 131])
        image = numpy.random.default_rng(draw.getrandbits(32)).choice(values, size)
        replace, threshold = draw.choice([None, "bright", "dark", "extremes"]), draw.choice([None, step])
        margin = draw.choice([0, 2 * step]) if replace == "extremes" else None
        bayer, border = draw.random() < 0.3, draw.choice(list(MODES))
        given = dict(mode=MODES[border], threshold=threshold, bayer=bayer, replace=replace, extreme_margin=margin)
        rule = (low + margin, high - margin) if replace == "extremes" else replace
        wanted = reference(image.astype(object), shape, clamp, threshold, bayer, border, 0, 0, rule)
        assert (axmed.median_filter(image, network=net, **given).astype(object) == wanted).all(), (shape, size, given)


def test_the_extremes_of_a_file_are_those_of_its_own_range_and_a_centre_is_remembered():
    image = numpy.random.default_rng(1).choice([0, 3, 500, 996, 997, 1000], (20, 30)).astype(">u2")
    Path("in.pgm").write_bytes(b"P5 30 20 1000\n" + image.tobytes())
    net = generated("3x2@1,1", 2)
    assert json.loads(Path(net).read_text())["version"] == 3 and axmed.analyze(net).centre == [1, 1]
    harness.axmed(
        "filter", net, "in.pgm", "--replace", "extremes", "--extreme-margin", 3, "--border", "copy", "-o", "o.pgm"
    )
    wanted = reference(image, "3x2@1,1", 2, border="copy", replace=(3, 997))
    assert Path("o.pgm").read_bytes().endswith(wanted.astype(">u2").tobytes())
    assert "cannot hold" in harness.axmed("convert", net, "-o", "n.cha", status=2).stderr
    harness.axmed("convert", generated("3x3@0,0"), "--centre", "1,1", "-o", "middle.json")
    assert json.loads(Path("middle.json").read_text())["version"] == 1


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
