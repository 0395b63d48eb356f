"""The filters, against SciPy."""

import contextlib
import math
import os
import signal
import subprocess
import sys
import threading
import tracemalloc
from decimal import Decimal

import axmed
import numpy as np
import pytest
from scipy import ndimage
from scipy import signal as scipy_signal

TYPES = [np.uint8, np.int8, np.uint16, np.int16, np.float32, np.float64]
MORE_TYPES = [np.int32, np.uint32, np.int64, np.uint64, np.longlong, bool, np.float16]
MODES = ["reflect", "constant", "nearest", "mirror", "wrap", "grid-mirror", "grid-constant", "grid-wrap"]


def strided(random, shape, dtype):
    """With gaps, reversals and transpositions."""
    steps = random.choice([1, 1, 1, -1, 2, -3], len(shape))
    whole = (random.normal(size=[abs(s) * n for s, n in zip(steps, shape)]) * 1000).astype(int).astype(dtype)
    if random.integers(4) == 0:
        whole = np.asfortranarray(whole)
    return whole[tuple(slice(None, None, step) for step in steps)]


def scipys(name, array, *arguments, **keywords):
    """From SciPy 1.15, arrays of one dimension take a path that ignores a footprint's gaps and can read beyond the
    array. So SciPy is given such an array as a single row."""
    if array.ndim > 1:
        return getattr(ndimage, name)(array, *arguments, **keywords)
    for key, first in (("size", 1), ("origin", 0)):
        if key in keywords:
            keywords[key] = [first, *keywords[key]]
    if "footprint" in keywords:
        keywords["footprint"] = keywords["footprint"][None]
    return scipys(name, array[None], *arguments, **keywords)[0]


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
    assert_same(axmed.median_filter(array, **keywords), scipys("median_filter", array, **keywords))
    rank = int(random.integers(-count, count))
    assert_same(axmed.rank_filter(array, rank, **keywords), scipys("rank_filter", array, rank, **keywords))


def drawn_call(seed, dtype):
    """Of one to four dimensions, with a window for each of the methods."""
    random = np.random.default_rng(seed)
    dimensions = [1, 2, 2, 3, 2, 3, 1, 4][seed % 8]
    most = int(random.choice([30, 130, 260, 900]) ** (1 / dimensions) * 1.5) + 1
    size = [1 if random.random() < 0.15 else int(random.integers(most // 3 + 1, most + 1)) for _ in range(dimensions)]
    shape = [side // 3 + int(random.integers(1, [0, 900, 50, 12, 5][dimensions])) for side in size]
    if seed % 3 == 0:
        shape[random.integers(dimensions)] += 130 if dimensions < 3 else 35
    array = strided(random, shape, int)
    array = (array > 0 if dtype is bool else array % 5 if seed % 11 == 0 else array).astype(dtype)
    if np.dtype(dtype).name == "uint64":
        array <<= np.uint64(11)  # SciPy goes through doubles.
    keywords = dict(size=size, mode=random.choice(MODES), cval=random.choice([0, 1]))
    if random.random() < 0.3:
        keywords["origin"] = [int(random.integers(side)) - side // 2 for side in size]
    if random.random() < 0.4:
        keywords["footprint"] = random.random(keywords.pop("size")) < random.choice([0.1, 0.6, 0.95])
        keywords["footprint"].flat[random.integers(math.prod(size))] = True
    return random, array, keywords


@pytest.mark.parametrize("seed", range(390))
def test_any_window_of_any_type_equals_scipy(seed):
    dtype = (TYPES + MORE_TYPES)[seed % 13]
    random, array, keywords = drawn_call(seed, dtype)
    given = array.astype(np.float32) if dtype is np.float16 else array
    name, more = [("median_filter", ()), ("percentile_filter", (random.uniform(-100, 100),))][seed % 5 < 2]
    expected = scipys(name, given, *more, **keywords).astype(dtype)
    assert_same(getattr(axmed, name)(array, *more, **keywords), expected)


@pytest.mark.parametrize("seed", range(120))
def test_nans_follow_the_rule_in_any_window(seed):
    random, array, keywords = drawn_call(seed + 1000, [np.float32, np.float64][seed // 8 % 2])
    array[random.random(array.shape) < random.choice([0.002, 0.1, 0.9])] = np.nan
    array[random.random(array.shape) < 0.02] = np.inf
    keywords["cval"] = random.choice([3, np.nan])
    mask = keywords["footprint"] if "footprint" in keywords else np.ones(keywords["size"], bool)
    count, fate = mask.sum(), random.choice(["keep", "fill"])
    rank = random.integers(count)
    reach = [(n // 2 + o, (n - 1) // 2 - o) for n, o in zip(mask.shape, keywords.get("origin", [0] * 4))]
    # SciPy gives the source of each place, or -1 beyond a constant border.
    padded = array
    for axis, (before, after) in enumerate(reach):
        length, mode = array.shape[axis], keywords["mode"].replace("grid-wrap", "wrap").replace("wrap", "grid-wrap")
        sources = ndimage.map_coordinates(np.arange(length), [np.arange(-before, length + after)], None, 0, mode, -1)
        padded = np.append(padded, np.full_like(padded.take([0], axis), keywords["cval"]), axis).take(sources, axis)
    windows = np.sort(np.lib.stride_tricks.sliding_window_view(padded, mask.shape)[..., mask])
    places = rank * ((~np.isnan(windows)).sum(-1, keepdims=True) - 1).clip(0) // max(count - 1, 1)
    expected = np.take_along_axis(windows, places, -1)[..., 0]
    expected = np.where(np.isnan(expected) | (np.isnan(array) & (fate == "keep")), array, expected)
    assert np.array_equal(axmed.rank_filter(array, rank, nan=str(fate), **keywords), expected, equal_nan=True)


@pytest.mark.parametrize(
    "shape, size, dtype",
    [
        ((300, 1300), 25, np.uint8),
        ((300, 500), 19, np.float32),
        ((7, 40, 900), (3, 3, 3), np.uint16),
        ((9, 40, 200), (7, 7, 7), np.int8),
        ((200_000,), 49, np.float64),
        ((100_000,), 701, np.float64),
    ],
)
def test_threads_share_large_arrays(shape, size, dtype):
    array = strided(np.random.default_rng(1), shape, dtype)
    alone = axmed.median_filter(array, size, threads=1)
    assert_same(axmed.median_filter(array, size, threads=5), alone)
    end = array[-30_000 * shape[0] // array.size - 10 :]
    assert_same(alone[-len(end) // 2 :], ndimage.median_filter(end, size)[-len(end) // 2 :])


def test_values_that_are_hard_to_sort():
    random = np.random.default_rng(1)
    close = 1e9 + random.integers(0, 3, 3000) * 1e3 + random.random(3000) * 1e-4
    close[::97], close[5::301] = -np.inf, 5e-324
    assert_same(axmed.median_filter(close, 601), ndimage.median_filter(close, 601))
    for dtype in (np.int64, np.uint64):  # Past 2^53, where SciPy rounds.
        wide = np.iinfo(dtype).max - random.integers(0, 999, 2000).astype(dtype)
        wide[::5] = np.iinfo(dtype).min
        for size in (5, 49, 601):
            windows = np.lib.stride_tricks.sliding_window_view(np.pad(wide, size // 2, "symmetric"), size)
            assert_same(axmed.median_filter(wide, size), np.sort(windows)[:, size // 2])


def test_a_window_past_sixteen_bits_of_counts():
    array = strided(np.random.default_rng(1), (70, 90), np.uint8)
    assert_same(
        axmed.rank_filter(array, 40_000, 261), axmed.rank_filter(array.astype(int), 40_000, 261).astype(np.uint8)
    )


@pytest.mark.parametrize(
    "dtype, cval", [(np.uint8, 300), (np.uint8, -1), (np.int16, 2.5), (np.float32, 0.1), (bool, 0.5)]
)
@pytest.mark.parametrize("output", [None, float])
def test_a_constant_that_the_type_cannot_hold(dtype, cval, output):
    array = strided(np.random.default_rng(1), (9, 12), dtype)
    keywords = dict(size=5, mode="constant", cval=cval, output=output)
    with pytest.warns(axmed.Note, match="cannot hold") if cval in (300, -1) else contextlib.nullcontext():
        assert_same(axmed.median_filter(array, **keywords), ndimage.median_filter(array, **keywords))


@pytest.mark.parametrize("dtype, cval", [("int64", 2**63 - 1), ("uint64", 2**64 - 1), ("int64", 2**53 + 1)])
def test_a_constant_keeps_all_64_bits(dtype, cval):
    array = np.array([5, 9, 7, 8, 6], dtype)
    assert axmed.rank_filter(array, 0, 3, mode="constant", cval=cval).tolist() == [5, 5, 7, 6, 6]
    assert axmed.rank_filter(array, 2, 3, mode="constant", cval=cval).tolist() == [cval, 9, 9, 8, cval]


def test_lists_single_numbers_and_modes_by_axis():
    assert_same(axmed.median_filter([[1, 9, 2], [5, 3, 8]], 2), ndimage.median_filter([[1, 9, 2], [5, 3, 8]], 2))
    assert_same(axmed.median_filter(4.5, 3), np.array(4.5))
    array = strided(np.random.default_rng(1), (9, 12), np.int16)
    for percentile in (0, 100, -100):
        keywords = dict(size=(3, 4), mode=["constant", "wrap"], cval=50, origin=(1, -2))
        assert_same(
            axmed.percentile_filter(array, percentile, **keywords),
            ndimage.percentile_filter(array, percentile, **keywords),
        )
    with pytest.warns(axmed.Note, match="ignoring size"):
        assert_same(axmed.median_filter(array, 5, np.ones((3, 3))), ndimage.median_filter(array, 3))


@pytest.mark.parametrize("dtype", [np.uint8, np.int16, np.int64, np.float32, np.float64, np.longdouble])
def test_medfilt_equals_scipy(dtype):
    random = np.random.default_rng(1)
    for shape, size in [((50,), None), ((400,), 301), ((20, 31), (3, 7)), ((20, 31), 17), ((6, 7, 8), [3, 5, 1])]:
        array = strided(random, shape, dtype)
        for name in ("medfilt", "medfilt2d")[: 1 + (len(shape) == 2)]:
            given = array.astype(np.float64) if dtype is np.longdouble else array  # A newer SciPy refuses these.
            ours, theirs = getattr(axmed, name)(array, size), getattr(scipy_signal, name)(given, size)
            theirs = theirs.astype(dtype) if dtype is np.longdouble else theirs
            assert ours.dtype == theirs.dtype and np.array_equal(ours, theirs)


def test_medfilt_minds_odd_arguments():
    assert axmed.medfilt([Decimal(n) for n in (3, 1, 2)]).tolist() == [1, 2, 1]
    with pytest.warns(UserWarning, match="exceeds"):
        assert axmed.medfilt([1, 2, 3], 5).tolist() == [1, 1, 1]
    with pytest.raises(ValueError, match="odd"):
        axmed.medfilt([1, 2, 3], 2)
    with pytest.raises(ValueError, match="two dimensions"):
        axmed.medfilt2d(np.zeros((4, 4, 3)))


def test_a_window_too_large_for_memory_is_refused_at_once():
    tracemalloc.start()
    with pytest.raises(axmed.LimitError, match="too large for memory"):
        axmed.median_filter(np.zeros((5, 5)), 10**6)
    with pytest.raises(axmed.LimitError, match="too large for memory"):
        axmed.median_filter(np.zeros((5, 5)), 5001)
    assert tracemalloc.get_traced_memory()[1] < 10**6
    tracemalloc.stop()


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
    assert_same(axmed.median_filter(array.astype(">u2"), 3), expected)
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


@pytest.mark.parametrize("dtype, side, rows", [(float, 15, 4000), (float, 201, 4000), (np.uint8, 201, 40_000)])
def test_ctrl_c_stops_a_filter_before_it_is_done(dtype, side, rows):
    array = np.ones((rows, 4000, 1), dtype)
    result = np.zeros_like(array)
    prepared = axmed._layout._prepared(None, (side, side), b"", 9, (0, 0), dtype=array.dtype, channels=1, threads=1)
    threading.Timer(0.02, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        prepared.apply(array, result, None)
    assert result[-1, -1, 0] == 0


def test_ctrl_c_stops_the_mending_of_nans():
    array = np.random.default_rng(1).random((6000, 3000))
    array[::5, ::5] = np.nan  # Every window is then made again, which takes seconds.
    result = np.zeros(array.shape + (1,))
    prepared = axmed._layout._prepared(None, (11, 11), b"", 61, (0, 0), dtype=array.dtype, channels=1, threads=1)
    threading.Timer(0.2, os.kill, (os.getpid(), signal.SIGINT)).start()
    with pytest.raises(KeyboardInterrupt):
        prepared.apply(array[..., None], result, None)
    assert not np.isnan(result[-5, ::5, 0]).all()  # At the end, each NaN would be there again.


def test_no_page_is_writable_and_executable():
    """In a process of its own, since SciPy makes such a page."""
    code = "import axmed, numpy; axmed.rank_filter(numpy.zeros((9, 99), numpy.int8), 4, (7, 3))"
    code += "; print(open('/proc/self/maps').read())"
    maps = subprocess.run([sys.executable, "-c", code], check=True, capture_output=True, text=True).stdout
    assert " r-x" in maps and " rwx" not in maps


def test_prepared_filters_are_kept():
    prepared = axmed._layout._prepared
    axmed.median_filter(np.zeros((4, 40)), 3)
    before = prepared.cache_info()
    axmed.median_filter(np.ones((9, 70)), (3, 3))
    assert prepared.cache_info()[:2] == (before.hits + 1, before.misses)


@pytest.mark.parametrize(
    "array, keywords, words",
    [
        (np.zeros(9, complex), dict(size=3), "complex"),
        (np.zeros((5, 5, 5)), dict(size=3, network=axmed.generate_exact(27)), "channel_axis"),
        (np.zeros((5, 5, 5)), dict(size=3, bayer=True), "`bayer`"),
        (np.zeros((5, 5)), dict(size=0), "no value"),
        (np.zeros((5, 5)), dict(footprint=np.zeros((3, 3))), "no value"),
        (np.zeros((5, 5)), dict(size=3, mode=["wrap", "mirror"], bayer=True), "every axis"),
        (np.zeros((5, 5)), dict(size=(3, 3, 3)), "3 values"),
        (np.zeros((5, 5)), dict(size=3.0), "integer"),
        (np.zeros((5, 5)), dict(size=3, axes=(1.5,)), "integer"),
        (np.zeros((5, 5)), {}, "size"),
        (np.zeros((5, 5)), dict(size=3, mode="edge"), "mode"),
        (np.zeros((5, 5)), dict(size=3, origin=2), "origin"),
        (np.zeros((5, 5)), dict(size=3, network=axmed.generate_exact(25)), "9 values"),
        (np.zeros((5, 5)), dict(size=(3, 5), network=axmed.generate_exact(window="3x5")), "3x5"),
    ],
)
def test_what_is_not_supported_is_refused(array, keywords, words):
    with pytest.raises((TypeError, axmed.InputError), match=words):
        axmed.median_filter(array, **keywords)
