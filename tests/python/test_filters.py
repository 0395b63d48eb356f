"""median_filter and rank_filter, against SciPy."""

import math
import os
import signal
import threading
from pathlib import Path

import axmed
import numpy as np
import pytest
from scipy import ndimage

TYPES = [np.uint8, np.int8, np.uint16, np.int16, np.float32, np.float64]
MODES = ["reflect", "constant", "nearest", "mirror", "wrap", "grid-mirror", "grid-constant", "grid-wrap"]


def strided(random, shape, dtype):
    """With gaps, reversals and transpositions."""
    steps = random.choice([1, 1, 1, -1, 2, -3], len(shape))
    whole = (random.normal(size=[abs(s) * n for s, n in zip(steps, shape)]) * 1000).astype(int).astype(dtype)
    if random.integers(4) == 0:
        whole = np.asfortranarray(whole)
    return whole[tuple(slice(None, None, step) for step in steps)]


def assert_same(ours, theirs):
    assert ours.dtype == theirs.dtype and ours.shape == theirs.shape and ours.tobytes() == theirs.tobytes()


@pytest.mark.parametrize("seed", range(300))
def test_random_calls_equal_scipy(seed):
    random = np.random.default_rng(seed)
    first = int(random.integers(1, 128 if seed % 8 < 2 else 10))
    size = (
        [first]
        if seed % 4 == 0
        else random.permutation([first, random.integers(1, min(127 // first, 11) + 1)]).tolist()
    )
    # SciPy reads beyond an array that is several times smaller than its window.
    array = strided(random, [side // 3 + int(random.integers(1, 50)) for side in size], TYPES[seed % 6])
    keywords = dict(size=size, mode=random.choice(MODES), cval=random.choice([0, 7, 99.5]))
    count = math.prod(size)
    if seed % 5 == 1:
        keywords["origin"] = [int(random.integers(side)) - side // 2 for side in size]
    if seed % 7 == 1:
        keywords["footprint"] = random.random(keywords.pop("size")) < 0.6
        keywords["footprint"].flat[0] = True
        count = keywords["footprint"].sum()
    assert_same(axmed.median_filter(array, **keywords), ndimage.median_filter(array, **keywords))
    rank = int(random.integers(-count, count))
    assert_same(axmed.rank_filter(array, rank, **keywords), ndimage.rank_filter(array, rank, **keywords))


@pytest.mark.parametrize("dtype", TYPES)
def test_every_width_to_200_equals_scipy(dtype):
    whole = strided(np.random.default_rng(1), (9, 200), dtype).copy()
    for width in range(1, 201):
        for size in (3, 5, 7, 9)[: 4 if width % 8 == 0 else 2]:
            part = whole[:, :width]
            assert_same(axmed.median_filter(part, size, "nearest"), ndimage.median_filter(part, size, mode="nearest"))


@pytest.mark.parametrize("axis, channels", [(-1, 3), (-1, 4), (-1, 1), (2, 7), (0, 3), (1, 2)])
def test_channels_are_filtered_alone(axis, channels):
    array = np.moveaxis(strided(np.random.default_rng(1), (20, 31, channels), np.uint8), 2, axis)
    size = [3, 5]
    size.insert(axis % 3, 1)
    expected = ndimage.median_filter(array, size)
    assert_same(axmed.median_filter(array, (3, 5), channel_axis=axis), expected)
    assert_same(axmed.median_filter(array, size), expected)
    assert_same(axmed.median_filter(array, (5, 3), axes=[a for a in (2, 1, 0) if a != axis % 3]), expected)


def test_outputs_and_odd_arrays():
    array = strided(np.random.default_rng(1), (12, 70), np.uint16).copy()
    expected = ndimage.median_filter(array, 3)
    assert_same(axmed.median_filter(array, 3, output=float), expected.astype(float))
    assert_same(axmed.median_filter(array.astype(">u2"), 3), expected.astype(">u2"))
    unaligned = np.frombuffer(b"." + array.tobytes(), np.uint16, offset=1).reshape(array.shape)
    assert_same(axmed.median_filter(unaligned, 3), expected)
    repeated = np.broadcast_to(array[0], array.shape)
    assert_same(axmed.median_filter(repeated, 3), ndimage.median_filter(repeated, 3))
    assert axmed.median_filter(array[:0], 3).shape == (0, 70)
    assert axmed.median_filter(array, 3, output=array) is array and np.array_equal(array, expected)


@pytest.mark.parametrize(
    "filters, shape", [(dict(inputs=15), (3, 5)), (dict(window="5x5"), None), (dict(inputs=9), None)]
)
def test_an_approximate_network_runs_as_it_is(filters, shape):
    net = axmed.catalog(max_q=1, **filters)[0].network
    array = np.random.default_rng(1).random((15, 20))
    expected = ndimage.generic_filter(array, lambda values: net(list(values)), shape or math.isqrt(net.inputs))
    assert_same(axmed.median_filter(array, shape, network=net), expected)
    assert not np.array_equal(expected, axmed.median_filter(array, shape or math.isqrt(net.inputs)))


def test_nans():
    samples = np.array([1, np.nan, 5, 2, 9])
    assert np.array_equal(axmed.median_filter(samples, 3), [1, np.nan, 2, 5, 9], equal_nan=True)
    assert np.array_equal(axmed.median_filter(samples, 3, nan="fill"), [1, 1, 2, 5, 9])


@pytest.mark.parametrize("axes", [(2, 0), (1, 0), (-1, 1)])
def test_a_footprint_lies_along_the_axes_in_ascending_order(axes):
    array = strided(np.random.default_rng(1), (9, 10, 11), np.uint8)
    footprint = np.array([[1, 1, 0], [0, 1, 1]], bool)
    (alone,) = {0, 1, 2} - {axis % 3 for axis in axes}
    expected = ndimage.median_filter(array, footprint=np.expand_dims(footprint, alone))
    assert_same(axmed.median_filter(array, footprint=footprint, axes=axes), expected)


def test_ctrl_c_stops_a_filter_before_it_is_done():
    array = np.random.default_rng(1).random((3000, 3000))
    array[::5, ::5] = np.nan  # Every window is then sorted, which takes many seconds.
    result = np.zeros(array.shape + (1,))
    prepared = axmed._filters._prepared(axmed.generate_exact(window="11x11"), array.dtype, 1, threads=1)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        prepared.apply(array[..., None], result)
    assert not np.isnan(result[-5, 0, 0])  # At the end, a NaN would be there again.


def test_no_page_is_writable_and_executable():
    def count():
        return Path("/proc/self/maps").read_text().count(" rwx")

    before = count()
    axmed.rank_filter(np.zeros((9, 99), np.int8), 4, (7, 3))
    assert count() == before == 0


def test_prepared_filters_are_kept():
    prepared = axmed._filters._prepared
    axmed.median_filter(np.zeros((4, 4)), 3)
    before = prepared.cache_info()
    axmed.median_filter(np.ones((9, 7)), (3, 3))
    assert prepared.cache_info()[:2] == (before.hits + 1, before.misses)


@pytest.mark.parametrize(
    "array, keywords, words",
    [
        (np.zeros(9, np.int64), dict(size=3), "int64"),
        (np.zeros(9, np.float16), dict(size=3), "float16"),
        (np.zeros(9, bool), dict(size=3), "bool"),
        (np.zeros((5, 5, 5)), dict(size=3), "channel_axis"),
        (np.zeros((5, 5)), dict(size=13), "127"),
        (np.zeros((5, 5)), dict(size=(3, 3, 3)), "3 values"),
        (np.zeros((5, 5)), dict(size=3.0), "integer"),
        (np.zeros((5, 5)), dict(size=3, axes=(1.5,)), "integer"),
        (np.zeros((5, 5)), {}, "size"),
        (np.zeros((5, 5)), dict(size=3, mode="edge"), "mode"),
        (np.zeros((5, 5)), dict(size=3, origin=2), "origin"),
        (np.zeros((5, 5), np.uint8), dict(size=3, mode="constant", cval=-1), "cannot hold"),
        (np.zeros((5, 5)), dict(size=3, network=axmed.generate_exact(25)), "9 values"),
        (np.zeros((5, 5)), dict(size=(3, 5), network=axmed.generate_exact(window="3x5")), "3x5"),
        (np.ma.masked_equal([1.0, 2.0], 1), dict(size=3), "masked"),
    ],
)
def test_what_is_not_supported_is_refused(array, keywords, words):
    with pytest.raises((TypeError, axmed.InputError), match=words):
        axmed.median_filter(array, **keywords)
