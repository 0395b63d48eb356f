"""filter without a network, and TIFF's other kinds, against SciPy and tifffile."""

import random
from pathlib import Path

import numpy as np
import pytest
import tifffile
from harness import PHOTOS, axmed, axmed_json, cheapest
from PIL import Image
from scipy import ndimage

RANDOM = np.random.default_rng(1)


def median(pixels, side=3):
    return ndimage.median_filter(pixels, (side, side, 1)[: pixels.ndim], mode="nearest")


def filtered():
    """The pixels, and the page that tells what they are."""
    axmed("filter", "in.tif", "--window", "3x3", "-o", "out.tif")
    with tifffile.TiffFile("out.tif") as file:
        return file.asarray(), file.pages[0]


def test_a_photograph_through_a_large_window():
    Image.open(PHOTOS / "chelsea.png").crop((100, 100, 190, 160)).save("in.png")
    assert "21x21" in axmed("filter", "in.png", "--window", "21x21", "-o", "out.png").stdout
    assert np.array_equal(Image.open("out.png"), median(np.array(Image.open("in.png")), 21))


@pytest.mark.parametrize("seed", range(12))
def test_options_work_without_a_network(seed):
    draw = random.Random(seed)
    pixels = RANDOM.integers(0, 256, (50, 70)).astype([np.uint8, np.uint16][seed % 2])
    tifffile.imwrite("in.tif", pixels)
    radius = draw.choice([2, 7, 13])
    disc = np.hypot(*np.ogrid[-radius : radius + 1, -radius : radius + 1]) <= radius
    shape, mask = draw.choice([(["--footprint", f"disc:{radius}"], disc), (["--window", "31x19"], np.ones((19, 31)))])
    rank, step = draw.randrange(int(mask.sum())), draw.choice([1, 2])
    expected = pixels.copy()
    for y, x in np.ndindex(step, step):
        expected[y::step, x::step] = ndimage.rank_filter(pixels[y::step, x::step], rank, footprint=mask, mode="wrap")
    flags = [*shape, "--rank", rank + 1, "--border", "wrap", *["--bayer"] * (step - 1)]
    if seed % 3 == 0:
        flags += ["--keep-bits", 8 * pixels.itemsize - 3]
        expected = expected // 8 * 8 + 4
    if draw.random() < 0.5:
        flags += ["--threshold", 30]
        expected = np.where(abs(expected.astype(int) - pixels) > 30, expected, pixels)
    axmed("filter", "in.tif", *flags, "-o", "out.tif")
    assert np.array_equal(tifffile.imread("out.tif"), expected)


@pytest.mark.parametrize(
    "flags, status, words",
    [
        ([], 2, "--window"),
        (["--window", "4x4"], 2, "rank"),
        (["--window", "0x3"], 2, "no pixels"),
        (["--window", "21x21", "--rank", 442], 2, "441"),
        (["--window", "3x3", "--footprint", "disc:9"], 2, "--footprint"),
        (["--window", "3x3", "--compare-bits", 4], 2, "--compare-bits"),
        (["--window", "3x3", "--one-based"], 2, "--one-based"),
        (["--window", "100001x100001"], 3, "too large for memory"),
    ],
)
def test_what_makes_no_sense_without_a_network(flags, status, words):
    assert words in axmed("filter", PHOTOS / "camera.png", *flags, "-o", "out.png", status=status).stderr
    assert not Path("out.png").exists()


def test_a_network_keeps_its_limits():
    net = cheapest("--inputs", 9)
    assert "127" in axmed("filter", net, PHOTOS / "camera.png", "--window", "21x21", "-o", "a.png", status=2).stderr


@pytest.mark.parametrize("dtype", [np.int32, np.uint32, np.int64, np.uint64])
@pytest.mark.parametrize("order", "<>")
def test_wide_whole_numbers(dtype, order):
    pixels = RANDOM.integers(-(2**31), 2**31, (9, 30)).astype(np.dtype(dtype).char.replace("L", "I")).astype(dtype)
    tifffile.imwrite("in.tif", pixels, byteorder=order)
    result, _ = filtered()
    assert result.dtype == dtype and np.array_equal(result, median(pixels))
    assert ".tif" in axmed("filter", "in.tif", "--window", "3x3", "-o", "a.png", status=2).stderr
    assert "16 bits" in axmed("evaluate", cheapest("--inputs", 9), "--images", "in.tif", status=2).stderr


def packed(pixels, bits):
    rows = np.unpackbits(pixels.astype(">u2")[..., None].view(np.uint8), axis=-1)[..., -bits:]
    return np.packbits(rows.reshape(len(pixels), -1), axis=1).tobytes()


@pytest.mark.parametrize("bits, shape", [(12, (7, 9)), (12, (6, 5, 3)), (10, (5, 11)), (14, (4, 7))])
def test_samples_that_fill_no_whole_bytes(bits, shape):
    pixels = RANDOM.integers(0, 2**bits, shape, np.uint16)
    tifffile.imwrite("in.tif", pixels, photometric="rgb" if len(shape) == 3 else "minisblack")
    with tifffile.TiffFile("in.tif", mode="r+b") as file:
        page = file.pages[0]
        page.tags["BitsPerSample"].overwrite((bits,) * page.samplesperpixel)
        page.tags["StripByteCounts"].overwrite(len(packed(pixels, bits)))
        file.filehandle.seek(page.dataoffsets[0])
        file.filehandle.write(packed(pixels, bits))
    assert axmed_json("filter", "in.tif", "--window", "3x3", "-o", "out.tif")["bits"] == bits
    with tifffile.TiffFile("out.tif") as file:
        page = file.pages[0]
        data = Path("out.tif").read_bytes()[page.dataoffsets[0] :][: page.databytecounts[0]]
        assert page.bitspersample == bits and data == packed(median(pixels), bits)
    assert "scaled" in axmed("filter", "in.tif", "--window", "1x1", "-o", "out.png").stderr
    if len(shape) == 2:
        assert np.array_equal(Image.open("out.png"), np.round(pixels * 65535.0 / (2**bits - 1)))


@pytest.mark.parametrize(
    "photometric, channels, extras",
    [
        ("separated", 4, ()),
        ("separated", 5, (2,)),
        ("cielab", 3, ()),
        ("icclab", 3, ()),
        ("minisblack", 3, (0, 0)),
        ("minisblack", 40, (0,) * 39),
        ("rgb", 5, (0, 0)),
        ("rgb", 6, (2, 0, 0)),
        ("rgb", 6, (0, 2, 0)),
    ],
)
@pytest.mark.parametrize("dtype, planes", [(np.uint8, "contig"), (np.uint16, "separate")])
def test_other_colours_and_more_channels_are_written_back_in_kind(photometric, channels, extras, dtype, planes):
    pixels = RANDOM.integers(0, 65536, (9, 20, channels)).astype(dtype)
    stored = pixels.transpose(2, 0, 1) if planes == "separate" else pixels
    tifffile.imwrite("in.tif", stored, photometric=photometric, planarconfig=planes, extrasamples=extras)
    expected = median(pixels)
    if photometric == "cielab":
        expected[..., 1:] = median(pixels.view(f"i{pixels.itemsize}"))[..., 1:]
    if 2 in extras:
        alpha = channels - len(extras) + extras.index(2)
        expected[..., alpha] = pixels[..., alpha]
    result, page = filtered()
    assert page.photometric.name.lower() == photometric and page.extrasamples == extras
    assert np.array_equal(result, expected)
    assert ".tif" in axmed("filter", "in.tif", "--window", "3x3", "-o", "a.png", status=2).stderr
    assert "grey and RGB" in axmed("evaluate", cheapest("--inputs", 9), "--images", "in.tif", status=2).stderr


@pytest.mark.parametrize("mode", ["CMYK", "LAB"])
def test_pillow_gets_its_own_kinds_back(mode):
    Image.frombytes(mode, (20, 9), RANDOM.bytes(180 * len(mode))).save("in.tif", compression="tiff_lzw")
    filtered()
    before, after = Image.open("in.tif"), Image.open("out.tif")
    assert after.mode == mode
    for ours, theirs in zip(after.split(), before.split()):
        assert np.array_equal(ours, median(np.array(theirs)))
