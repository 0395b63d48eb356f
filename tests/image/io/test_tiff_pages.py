"""A TIFF file is read whole or refused by name: no slice, and no valid pixel, is lost in silence."""

import numpy as np
import pytest
import tifffile
from harness import axmed
from scipy import ndimage

STACK = np.random.default_rng(1).integers(0, 4096, (6, 24, 32)).astype("u2")
GREY = {"photometric": "minisblack"}


def median(*flags, status=0):
    return axmed("filter", "in.tif", "--window", "3x3", "-o", "out.tif", *flags, status=status).stderr


def holds_median_of(image):
    return np.array_equal(tifffile.imread("out.tif"), ndimage.median_filter(image, 3, mode="nearest"))


@pytest.mark.parametrize("flags", [[], ["--page", 1]])
@pytest.mark.parametrize(
    "how, words",
    [
        ({"imagej": True, "truncate": True, "metadata": {"axes": "ZYX"}}, "an ImageJ stack of 6 slices"),
        ({"volumetric": True, "tile": (2, 16, 16), **GREY}, "a volume of 6 slices"),
        ({"truncate": True, **GREY}, "a stack of slices"),
    ],
)
def test_a_stack_in_one_page_is_refused(how, words, flags):
    tifffile.imwrite("in.tif", STACK, **how)
    said = median(*flags, status=2)
    assert "in.tif" in said and words in said


def test_a_metamorph_stack_is_refused():
    tifffile.imwrite("in.tif", STACK[0], extratags=[(33629, "2I", 6, (1, 1) * 6)])
    assert "a MetaMorph stack of 6 slices" in median(status=2)


def test_a_page_of_an_imagej_stack_is_read():
    tifffile.imwrite("in.tif", STACK, imagej=True)
    assert "several pages (6)" in median(status=2)
    median("--page", 4)
    assert holds_median_of(STACK[3])


@pytest.mark.parametrize("below", [0, 1])
@pytest.mark.parametrize("preview_first", [False, True])
def test_the_full_image_is_filtered_and_not_its_preview(below, preview_first):
    images = [(STACK[0], 0), (STACK[1, :6, :8], 1)][:: -1 if preview_first else 1]
    with tifffile.TiffWriter("in.tif") as file:
        file.write(images[0][0], subfiletype=images[0][1], subifds=below or None)
        file.write(images[1][0], subfiletype=images[1][1])
    assert "the preview" in median() and holds_median_of(STACK[0])


def test_two_full_images_in_one_page_are_refused():
    with tifffile.TiffWriter("in.tif") as file:
        file.write(STACK[0], subifds=1)
        file.write(STACK[1])
    assert "2 full images" in median(status=2)


@pytest.mark.parametrize("scale", [1, 257])
def test_a_colour_map_may_run_to_255_or_to_65535(scale):
    greys = (STACK[0] >> 4).astype("u1")
    tifffile.imwrite(
        "in.tif", greys, photometric="palette", colormap=np.tile(np.arange(256, dtype="u2") * scale, (3, 1))
    )
    median()
    assert np.array_equal(tifffile.imread("out.tif")[..., 1], ndimage.median_filter(greys, 3, mode="nearest"))


@pytest.mark.parametrize("dtype, mark", [("i2", "-32767"), ("f4", "-3.4028230607370965e+38"), ("f4", "-9999.9")])
def test_pixels_without_data_are_refused(dtype, mark):
    heights = STACK[0].astype(dtype) + 1
    tifffile.imwrite("in.tif", heights, extratags=[(42113, "s", 0, mark)])
    median()
    assert holds_median_of(heights)
    heights[-1, -1] = float(mark)
    tifffile.imwrite("in.tif", heights, extratags=[(42113, "s", 0, mark)])
    assert "in.tif: the image marks pixels that have no data" in median(status=2)
