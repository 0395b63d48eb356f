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
