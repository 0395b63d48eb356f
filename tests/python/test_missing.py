"""Masks, no-data values, masked arrays, and a border mode for each axis."""

import numpy as np
import pytest
from missing import PADS, median_of_valid

import axmed

TYPES = ["u1", "i1", "u2", ">i2", "u4", "i8", "u8", "f2", "f4", "f8"]


@pytest.mark.parametrize("seed", range(60))
def test_random_cases_equal_the_reference(seed):
    rng = np.random.default_rng(seed)
    shape = [(300,), (9, 40), (4, 5, 14)][seed % 3]
    sides = [int(rng.integers(1, min(length, 23) + 1)) for length in shape]
    modes = tuple(rng.choice(list(PADS), len(shape)).tolist()) if seed % 2 else str(rng.choice(list(PADS)))
    array = np.asarray(rng.integers(1, 100, shape).astype(TYPES[seed % 10]), order=rng.choice(["C", "F"]))
    masks = rng.random((3, *shape)) < rng.choice([0.01, 0.2, 0.6], (3, *[1] * len(shape)))
    array[masks[0]] = 101
    fill, rank = bool(rng.integers(2)), int(rng.integers(np.prod(sides)))
    expected, left = median_of_valid(array, masks.any(0), sides, modes, fill, rank)
    given = np.ma.MaskedArray(array, masks[1], fill_value=42)
    result = axmed.rank_filter(
        given, rank, sides, mode=modes, mask=masks[2], no_data=101, nan="fill" if fill else "keep"
    )
    assert np.array_equal(result.data, expected) and np.array_equal(result.mask, left & masks[1])
    assert result.fill_value == 42 and np.array_equal(given.mask, masks[1])


@pytest.mark.parametrize(
    "more", [{}, {"threshold": 30, "nan": "fill"}, {"replace": "bright", "nan": "fill"}, {"bayer": True}], ids=str
)
@pytest.mark.parametrize("network", [None, "catalog:m25-63cas-d4-5e74f"])
def test_missing_pixels_are_treated_as_nans_are_with_every_option(network, more):
    rng = np.random.default_rng(1)
    image = rng.integers(1, 256, (70, 600)).astype("u1")
    gaps = rng.random(image.shape) < np.linspace(0, 0.2, 600)
    nans = axmed.median_filter(np.where(gaps, np.nan, image), 5, network=network, **more)
    marked = np.where(gaps, 0, image).astype("u1")
    for how in ({"mask": gaps}, {"no_data": 0}):
        assert np.array_equal(axmed.median_filter(marked, 5, network=network, **how, **more), np.nan_to_num(nans))


def test_a_mask_may_leave_out_the_channels_and_a_no_data_value_keeps_all_its_bits():
    rng = np.random.default_rng(2)
    image, gaps = rng.integers(0, 3, (8, 9, 3)) + 2**62, rng.random((8, 9)) < 0.3
    expected = median_of_valid(image, gaps[..., None] | (image == 2**62 + 1), (3, 3, 1), "reflect")[0]
    assert np.array_equal(axmed.median_filter(image, 3, channel_axis=-1, mask=gaps, no_data=2**62 + 1), expected)
    with pytest.raises(axmed.InputError, match="`mask` has the shape"):
        axmed.median_filter(image, 3, mask=gaps)
    with pytest.raises(axmed.InputError, match="`no_data`"):
        axmed.median_filter(gaps.astype("u1"), 3, no_data=-1)
