"""Rank filters with the arguments and the results of SciPy's."""

import operator
import warnings
from collections.abc import Sequence
from typing import Any, Literal

import numpy
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._commands import Source, network_of
from ._errors import Note
from ._layout import DEFAULT_MODE, Array, PerAxis, Refused, is_mode, plan


def _whole(given: Any) -> Any:
    """A whole number, a tuple of them, or None: such as a cache can hold."""
    if given is None or type(given) is int:
        return given
    return tuple(map(operator.index, given)) if numpy.iterable(given) else operator.index(given)


def _constant(cval: Any, dtype: "numpy.dtype[Any]") -> float:
    """The value beyond the edge. For an array of whole numbers it is an int, so that all 64 bits are kept."""
    cval = 0 if cval is None else int(cval) if isinstance(cval, (int, numpy.integer)) else float(cval)
    if dtype.kind not in "biu":
        return float(cval)
    least, most = (0, 1) if dtype.kind == "b" else (numpy.iinfo(dtype).min, numpy.iinfo(dtype).max)
    if least <= cval <= most:
        return int(cval)
    with numpy.errstate(all="ignore"):
        cast = int(numpy.array(float(cval)).astype("uint8" if dtype.kind == "b" else dtype))
    warnings.warn(f"{dtype} cannot hold the `cval` {cval}, so it is cast to {cast}, as in SciPy", Note, 4)
    return cast


def _rank_filter(
    input: ArrayLike,
    rank: int | None,
    percentile: float | None,
    size: PerAxis | None,
    footprint: ArrayLike | None,
    output: Array | DTypeLike,
    mode: str | Sequence[str],
    cval: float,
    origin: PerAxis,
    axes: PerAxis | None,
    channel_axis: int | None,
    network: Source | None,
    **params: Any,
) -> Array:
    array = numpy.asarray(input)
    if isinstance(input, numpy.ma.MaskedArray) and input.mask.any():
        raise Refused("an array with masked values is not supported")
    into = output if isinstance(output, numpy.ndarray) else None
    if into is not None and into.shape != array.shape:
        raise Refused(f"`output` has the shape {into.shape}, and the input {array.shape}")
    net = None if network is None else network_of(network)
    if net and size is None and footprint is None:
        footprint = net.footprint
    places = None
    if footprint is not None:
        if size is not None:
            warnings.warn("ignoring size because footprint is set", Note, 3)
        mask = numpy.asarray(_core.footprint(footprint) if isinstance(footprint, str) else footprint, bool)
        size, places = mask.shape, mask.tobytes()
    modes = tuple(mode) if not isinstance(mode, str) and numpy.iterable(mode) else mode
    cval = _constant(cval, array.dtype) if "constant" in str(modes) else 0.0
    window = _whole(size), places, modes, cval, _whole(origin), _whole(axes), _whole(channel_axis), net
    result = plan(array.shape, array.dtype, rank, percentile, *window, **params)(array)
    if into is None:
        wanted: Any = array.dtype.newbyteorder("=") if output is None else output
        return result.astype(wanted, "C", copy=False)
    into[...] = result
    return into


def median_filter(
    input: ArrayLike,
    size: PerAxis | None = None,
    footprint: ArrayLike | None = None,
    output: Array | DTypeLike = None,
    mode: str | Sequence[str] = DEFAULT_MODE,
    cval: float = 0.0,
    origin: PerAxis = 0,
    *,
    axes: PerAxis | None = None,
    channel_axis: int | None = None,
    network: Source | None = None,
    nan: Literal["keep", "fill"] = "keep",
    threads: int = 0,
    threshold: float | None = None,
    bayer: bool = False,
) -> Array:
    """As scipy.ndimage.median_filter, for any window and any number of dimensions.

    Samples are bool, whole numbers, or floats of 16 to 64 bits. `channel_axis` is not filtered along. `network` runs
    in the place of an exact one, and gives the size if that is left out. A NaN stays, or with nan="fill" is replaced,
    and its neighbours take the median of the values that remain. With 0 threads, every core is used. A pixel changes
    only by more than a `threshold`, and with `bayer` each of a raw image's four planes is filtered alone.
    """
    if isinstance(footprint, str) and is_mode(footprint):  # median_filter(array, size, mode, cval)
        mode, cval = footprint, cval if output is None else numpy.asarray(output).item()
        footprint = output = None
    params = dict(nan=nan, threads=threads, threshold=threshold, bayer=bayer)
    return _rank_filter(
        input, None, None, size, footprint, output, mode, cval, origin, axes, channel_axis, network, **params
    )


def rank_filter(
    input: ArrayLike,
    rank: int,
    size: PerAxis | None = None,
    footprint: ArrayLike | None = None,
    output: Array | DTypeLike = None,
    mode: str | Sequence[str] = DEFAULT_MODE,
    cval: float = 0.0,
    origin: PerAxis = 0,
    *,
    axes: PerAxis | None = None,
    channel_axis: int | None = None,
    network: Source | None = None,
    nan: Literal["keep", "fill"] = "keep",
    threads: int = 0,
    threshold: float | None = None,
    bayer: bool = False,
) -> Array:
    """As scipy.ndimage.rank_filter, and otherwise as median_filter(). Here the rank counts from 0, or back from -1."""
    rank = operator.index(rank)
    params = dict(nan=nan, threads=threads, threshold=threshold, bayer=bayer)
    return _rank_filter(
        input, rank, None, size, footprint, output, mode, cval, origin, axes, channel_axis, network, **params
    )


def percentile_filter(
    input: ArrayLike,
    percentile: float,
    size: PerAxis | None = None,
    footprint: ArrayLike | None = None,
    output: Array | DTypeLike = None,
    mode: str | Sequence[str] = DEFAULT_MODE,
    cval: float = 0.0,
    origin: PerAxis = 0,
    *,
    axes: PerAxis | None = None,
    channel_axis: int | None = None,
    network: Source | None = None,
    nan: Literal["keep", "fill"] = "keep",
    threads: int = 0,
    threshold: float | None = None,
    bayer: bool = False,
) -> Array:
    """As scipy.ndimage.percentile_filter, and otherwise as median_filter()."""
    params = dict(nan=nan, threads=threads, threshold=threshold, bayer=bayer)
    return _rank_filter(
        input,
        None,
        float(percentile),
        size,
        footprint,
        output,
        mode,
        cval,
        origin,
        axes,
        channel_axis,
        network,
        **params,
    )


def medfilt(volume: ArrayLike, kernel_size: PerAxis | None = None, *, threads: int = 0) -> Array:
    """As scipy.signal.medfilt: odd sides, 3 by default, and zeros beyond the edges. NaNs are as in median_filter()."""
    array = numpy.atleast_1d(volume)
    size = _whole(3 if kernel_size is None else kernel_size)
    sides = size if isinstance(size, tuple) else (size,) * array.ndim
    if any(side % 2 == 0 for side in sides):
        raise Refused(f"each side of `kernel_size` should be odd, and these are {sides}")
    if array.dtype.kind == "c":
        raise Refused(f"{array.dtype} is not supported, as it has no order")
    if any(side > length for side, length in zip(sides, array.shape)):
        warnings.warn("kernel_size exceeds volume extent, so zeros fill the rest", Note, 2)
    if array.dtype.char not in "gO":
        return median_filter(array, sides, mode="constant", threads=threads)
    # Long doubles and objects go by their places in order.
    values, places = numpy.unique(numpy.append(array, numpy.zeros(1, array.dtype)), return_inverse=True)
    numbers = numpy.where(values[places] == values[places], places, numpy.nan)
    chosen = median_filter(numbers[:-1].reshape(array.shape), sides, mode="constant", cval=places[-1], threads=threads)
    return numpy.where(numpy.isnan(chosen), array, values[numpy.nan_to_num(chosen).astype(int)])


def medfilt2d(input: ArrayLike, kernel_size: PerAxis | None = 3, *, threads: int = 0) -> Array:
    """As scipy.signal.medfilt2d, which is medfilt() for an image."""
    image = numpy.asarray(input)
    if image.ndim != 2 and image.dtype.char in "Bfd":  # SciPy passes the others on.
        raise Refused(f"an image has two dimensions, and this has {image.ndim}")
    return medfilt(image, kernel_size, threads=threads)
