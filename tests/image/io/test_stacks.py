"""`filter` on stacks, on maps with pixels that have no data, and with masks."""

import os
import signal
import subprocess
import time
from pathlib import Path

import numpy as np
import pytest
import tifffile
from harness import AXMED, axmed, axmed_json
from missing import median_of_valid
from scipy import ndimage

RNG = np.random.default_rng(1)
STACK = RNG.integers(1, 4096, (6, 24, 32)).astype("u2")
HYPER = RNG.integers(0, 4096, (2, 4, 3, 8, 12)).astype("u2")
GREY = {"photometric": "minisblack"}


def median(window, *flags, status=0):
    return axmed("filter", "in.tif", "--window", window, "-o", "out.tif", *flags, status=status).stderr


def holds(expected):
    return np.array_equal(tifffile.imread("out.tif"), expected)


@pytest.mark.parametrize(
    "how",
    [
        {"metadata": None, **GREY},
        {"compression": "zlib", "tile": (16, 16), "bigtiff": True, **GREY},
        {"imagej": True, "truncate": True, "metadata": {"axes": "ZYX"}, "byteorder": ">"},
        {"volumetric": True, "tile": (4, 16, 16), "compression": "zlib", "predictor": True, **GREY},
        {"volumetric": True, "tile": (2, 16, 16), "byteorder": ">", **GREY},
        {"volumetric": True, "rowsperstrip": 8, **GREY},
        {"truncate": True, "rowsperstrip": 5, **GREY},
    ],
    ids=str,
)
def test_every_slice_is_filtered_alone_or_through_the_stack(how):
    tifffile.imwrite("in.tif", STACK, **how)
    assert axmed_json("filter", "in.tif", "--window", "3x3", "-o", "out.tif")["slices"] == 6
    assert holds(ndimage.median_filter(STACK, (1, 3, 3), mode="nearest"))
    median("5x1x3")
    assert holds(ndimage.median_filter(STACK, (3, 1, 5), mode="nearest"))
    median("3x3", "--page", 5)
    assert holds(ndimage.median_filter(STACK[4], 3, mode="nearest"))
    assert "no page 7" in median("3x3", "--page", 7, status=2)


def test_a_page_of_an_imagej_stack_is_read():
    tifffile.imwrite("in.tif", STACK, imagej=True)
    assert "several pages (6)" in axmed("filter", "in.tif", "--window", "3x3", "-o", "a.png", status=2).stderr
    median("3x3", "--page", 4)
    assert holds(ndimage.median_filter(STACK[3], 3, mode="nearest"))


@pytest.mark.parametrize("dtype, mark", [("i2", "-32767"), ("f4", "-3.4028230607370965e+38"), ("f4", "-9999.9")])
def test_a_no_data_value_that_no_pixel_has_changes_nothing(dtype, mark):
    heights = STACK[0].astype(dtype)
    tifffile.imwrite("in.tif", heights, extratags=[(42113, "s", 0, mark)])
    median("3x3")
    assert holds(ndimage.median_filter(heights, 3, mode="nearest"))


def test_a_metamorph_stack_is_read():
    tifffile.imwrite("in.tif", STACK[0], extratags=[(33629, "2I", 6, (1, 1) * 6)], metadata=None)
    with open("in.tif", "ab") as file:
        file.write(STACK[1:].tobytes())
    median("3x3x3")
    assert holds(ndimage.median_filter(STACK, 3, mode="nearest"))


@pytest.mark.parametrize("border", ["reflect", "mirror", "wrap", "constant"])
def test_each_border_holds_along_z_even_for_a_window_deeper_than_the_stack(border):
    tifffile.imwrite("in.tif", STACK[:5], **GREY)
    for depth in (4, 9):
        median(f"3x2x{depth}", "--border", border, "--rank", 9)
        assert holds(ndimage.rank_filter(STACK[:5], 8, (depth, 2, 3), mode=border))


@pytest.mark.parametrize(
    "how, axes",
    [
        ({"imagej": True}, "TZCYX"),
        ({"imagej": True, "byteorder": ">"}, "TZCYX"),
        ({"ome": True, **GREY}, "TCZYX"),
        ({"ome": True, **GREY}, "ZTCYX"),
        (GREY, "CZTYX"),
    ],
    ids=str,
)
def test_channels_and_time_points_stay_apart_and_the_axes_and_spacing_are_kept(how, axes):
    more = {"spacing": 0.25, "unit": "um", "Info": "a note"} if "imagej" in how else {"PhysicalSizeZ": 0.25}
    tifffile.imwrite("in.tif", HYPER, resolution=(4, 8), metadata={"axes": axes, **more}, **how)
    median("3x3x3")
    assert holds(ndimage.median_filter(HYPER, [3 if axis in "ZYX" else 1 for axis in axes], mode="nearest"))
    with tifffile.TiffFile("in.tif") as before, tifffile.TiffFile("out.tif") as after:
        assert after.series[0].axes == axes and after.pages[0].resolution == (4, 8)
        for kind in ("imagej_metadata", "ome_metadata", "shaped_metadata"):
            assert getattr(after, kind) == getattr(before, kind)


@pytest.mark.parametrize("table", ["palette", "miniswhite"])
def test_an_imagej_stack_stays_contiguous_and_keeps_its_values_and_its_look_up_table(table):
    """ImageJ reads all slices from the place of the first."""
    stack = (STACK[:, :5, :7] % 256).astype("u1")
    colours = {"colormap": RNG.integers(0, 65536, (3, 256), "u2")} if table == "palette" else {}
    description = "ImageJ=1.54f\nimages=6\nslices=6\n"
    tifffile.imwrite("in.tif", stack, photometric=table, description=description, metadata=None, **colours)
    median("3x3x3")
    with tifffile.TiffFile("in.tif") as before, tifffile.TiffFile("out.tif") as after:
        assert after.pages[5].photometric == before.pages[0].photometric
        assert np.array_equal(after.pages[0].colormap, before.pages[0].colormap)
        stored = np.fromfile("out.tif", "u1", stack.size, offset=after.pages[0].dataoffsets[0])
    assert np.array_equal(stored, ndimage.median_filter(stack, 3, mode="nearest").ravel())


def test_the_first_pages_no_data_value_is_for_the_whole_stack():
    stack = STACK % 5
    tifffile.imwrite("in.tif", stack, extratags=[(42113, "s", 0, "0", True), (33550, "d", 3, (1, 1, 0), True)], **GREY)
    median("3x3x3")
    assert holds(median_of_valid(stack, stack == 0, (3, 3, 3))[0])
    median("3x3", "--page", 3)
    assert holds(median_of_valid(stack[2], stack[2] == 0, (3, 3))[0])
    with tifffile.TiffFile("out.tif") as file:
        assert 33550 in file.pages[0].tags


def test_axes_that_are_lost_or_out_of_order_are_refused():
    tifffile.imwrite("in.tif", HYPER, imagej=True, metadata={"axes": "TZCYX"})
    tifffile.imwrite("mask.tif", HYPER.swapaxes(1, 2), ome=True, metadata={"axes": "TCZYX"}, **GREY)
    assert "another order" in median("3x3", "--mask", "mask.tif", status=2)
    Path("in.tif").write_bytes(Path("mask.tif").read_bytes()[:-20])
    assert "cut short" in median("3x3x3", status=2)
    tifffile.imwrite("in.tif", HYPER[0], metadata={"axes": "ZYXC"}, **GREY)
    assert "axes Y and X" in median("3x3", status=2)


def test_a_time_series_is_not_mixed_and_a_stack_of_planar_colours_keeps_its_meaning():
    tifffile.imwrite("in.tif", STACK, imagej=True, metadata={"axes": "TYX"})
    assert "one slice along Z" in median("3x3x3") and holds(ndimage.median_filter(STACK, (1, 3, 3), mode="nearest"))
    tifffile.imwrite("in.tif", HYPER[0], photometric="rgb", planarconfig="separate")
    median("3x3x3")
    assert holds(np.moveaxis(ndimage.median_filter(HYPER[0], (3, 1, 3, 3), mode="nearest"), 1, -1))


def test_pages_of_different_sizes_are_filtered_alone_and_never_together():
    pages = [STACK[0], STACK[1, :9].astype("f4")]
    with tifffile.TiffWriter("in.tif") as file:
        for page in pages:
            file.write(page)
    median("3x3")
    for number, page in enumerate(pages):
        assert np.array_equal(tifffile.imread("out.tif", key=number), ndimage.median_filter(page, 3, mode="nearest"))
    assert "in.tif: slice 1: a neighbouring slice differs" in median("3x3x3", status=2)


def test_a_stack_that_cannot_be_filtered_whole_leaves_no_file():
    tifffile.imwrite("in.tif", STACK, imagej=True, truncate=True, metadata={"axes": "ZYX"})
    assert "only .tif holds a stack" in axmed("filter", "in.tif", "--window", "3x3", "-o", "a.png", status=2).stderr
    assert "--page" in median("3x3x3", "--page", 1, status=2)
    assert (
        "network"
        in axmed("filter", "catalog:m3-3cas-exact-e5f28", "in.tif", "--window", "1x1x3", "-o", "a.tif", status=2).stderr
    )
    assert "5x5x3" in median("3x3x0", status=2)
    limited = subprocess.run(
        ["prlimit", "--fsize=4000", AXMED, "filter", "in.tif", "--window", "3x3", "-o", "a.tif"],
        capture_output=True,
        text=True,
    )
    assert limited.returncode == 3 and "a.tif: cannot write" in limited.stderr
    Path("in.tif").write_bytes(Path("in.tif").read_bytes()[:-100])
    assert "in.tif: slice 6: the file is cut short" in median("3x3", status=2)
    assert os.listdir() == ["in.tif"]


def test_an_interrupt_leaves_no_file():
    tifffile.imwrite("in.tif", RNG.random((40, 300, 300), "f4"), **GREY)
    with subprocess.Popen(
        [AXMED, *"filter in.tif --window 31x31x31 -o out.tif".split()], stderr=subprocess.PIPE
    ) as job:
        while not any(path.stat().st_size > 100_000 for path in Path().glob(".axmed*") if path.exists()):
            time.sleep(0.05)
        job.send_signal(signal.SIGINT)
        assert b"interrupted" in job.communicate()[1]
    assert os.listdir() == ["in.tif"]


GEO_TAGS = {
    33550: ("d", (30.0, 30.0, 0.0)),
    33922: ("d", (0.0, 0.0, 0.0, 500000.0, 4100000.0, 0.0)),
    34735: ("H", (1, 1, 0, 1, 1026, 34737, 4, 0)),
    34737: ("s", "UTM|"),
}


@pytest.mark.parametrize(
    "dtype, mark, byteorder",
    [
        ("i2", "-32767", ">"),
        ("u1", "0", "<"),
        ("f4", "-3.4028235e+38", "<"),
        ("f4", "-9999.9", ">"),
        ("u8", str(2**64 - 1), "<"),
    ],
)
def test_a_maps_pixels_without_data_are_left_out_and_its_position_is_kept(dtype, mark, byteorder):
    gaps = RNG.random(STACK[0].shape) < 0.4
    heights = (STACK[0] % 200 + 1).astype(dtype)
    heights[gaps] = heights.dtype.type(mark)
    items = '<GDALMetadata><Item name="STATISTICS_MEAN" sample="0">5</Item><Item name="SCALE">2</Item></GDALMetadata>'
    tags = {**GEO_TAGS, 42112: ("s", items), 42113: ("s", mark)}
    extras = [(tag, kind, len(value), value) for tag, (kind, value) in tags.items()]
    tifffile.imwrite("in.tif", heights, extratags=extras, byteorder=byteorder, software=False)
    assert median("3x3") == "" and holds(median_of_valid(heights, gaps, (3, 3))[0])
    with tifffile.TiffFile("out.tif") as file:
        kept = {tag.code: tag.value for tag in file.pages[0].tags}
    assert all(kept[tag] == value for tag, (_, value) in GEO_TAGS.items()) and heights.dtype.type(
        kept[42113]
    ) == heights.dtype.type(mark)
    assert "SCALE" in kept[42112] and "STATISTICS" not in kept[42112]
    median("5x3", "--nan", "fill")
    assert holds(median_of_valid(heights, gaps, (3, 5), fill=True)[0])
    median("3x3", "--no-data", "none")
    assert holds(median_of_valid(heights, gaps & False, (3, 3))[0])
    if dtype == "u1":
        assert (
            "the no-data value, the georeferencing"
            in axmed("filter", "in.tif", "--window", "3x3", "-o", "a.png").stderr
        )
        assert "--no-data" in median("3x3", "--keep-bits", 4, status=2)
        assert "--no-data" in median("3x3", "--no-data", 256, status=2)


def test_a_no_data_value_with_too_few_or_too_many_digits():
    heights = STACK[0].astype("f4")
    heights[::2] = np.finfo("f4").min
    tifffile.imwrite("in.tif", heights, extratags=[(42113, "s", 0, "-3.40282e+38")])
    median("3x3")
    assert holds(median_of_valid(heights, heights < 0, (3, 3))[0])
    tifffile.imwrite("in.tif", STACK[0].astype("i8"), extratags=[(42113, "s", 0, str(2 - 2**63))])
    assert "--no-data" in median("3x3", status=2)


@pytest.mark.parametrize("slices, dtype", [(1, bool), (6, "u1")])
def test_a_mask_is_one_image_or_a_stack_and_combines_with_a_no_data_value(slices, dtype):
    mask = RNG.random((slices, 24, 32)) < 0.3
    stack = STACK % 9
    tifffile.imwrite("in.tif", stack, **GREY)
    tifffile.imwrite("mask.tif", mask.astype(dtype))  # tifffile stores bool as min-is-white.
    missing = mask | (stack == 3)
    median("3x3x3", "--mask", "mask.tif", "--no-data", 3)
    assert holds(median_of_valid(stack, missing, (3, 3, 3))[0])
    median("3x3", "--mask", "mask.tif", "--no-data", 3, "--page", 2, "--nan", "fill")
    assert holds(median_of_valid(stack[1], missing[1], (3, 3), fill=True)[0])
    for wrong, words in [(mask[0, :9], "has 32x9 pixels"), (STACK[:2], "has 2 slices")]:
        tifffile.imwrite("mask.tif", wrong)
        assert f"mask.tif: the --mask {words}" in median("3x3", "--mask", "mask.tif", status=2)
