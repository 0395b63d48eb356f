"""The public array filters, which take the same arguments and give the same results as SciPy's rank filters.

This module converts the arguments to hashable values and delivers the result. `_layout.plan()` checks the window and
prepares the filter.
"""

import operator
import warnings
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy
from numpy.typing import ArrayLike, DTypeLike

from . import _core
from ._commands import Source, network_of
from ._errors import Note
from ._layout import DEFAULT_MODE, Array, PerAxis, Refused, is_mode, plan
from ._missing import missing_of

Replace: TypeAlias = Literal["any", "bright", "dark", "extremes"]


def _whole(given: Any) -> Any:
    """Converts an argument to an int, a tuple of ints or None, so that it can be part of the key of plan()'s cache."""
    if given is None or type(given) is int:
        return given
    return tuple(map(operator.index, given)) if numpy.iterable(given) else operator.index(given)


def _constant(cval: Any, dtype: "numpy.dtype[Any]") -> float:
    """Converts `cval`, the value beyond the edge of the array, to a value for samples of type `dtype`.

    For an integer or boolean array the result is an int, so that all 64 bits are kept. A value outside the type's range
    is cast as in SciPy, with a warning.
    """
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
    mask: ArrayLike | None,
    no_data: float | None,
    **params: Any,
) -> Array:
    """Implements median_filter(), rank_filter() and percentile_filter()."""
    array = numpy.asarray(input)
    missing, no_data = missing_of(input, mask, no_data, channel_axis)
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
        used = numpy.asarray(_core.footprint(footprint) if isinstance(footprint, str) else footprint, bool)
        size, places = used.shape, used.tobytes()
    modes = tuple(mode) if not isinstance(mode, str) and numpy.iterable(mode) else mode
    cval = _constant(cval, array.dtype) if "constant" in str(modes) else 0.0
    window = rank, percentile, _whole(size), places, modes
    placing = _whole(origin), _whole(axes), _whole(channel_axis), net
    result = plan(array.shape, array.dtype, *window, cval, *placing, no_data=no_data, **params)(array, missing)
    if isinstance(input, numpy.ma.MaskedArray):
        still_masked = numpy.broadcast_to(input.mask, array.shape).copy()
        if params["nan"] == "fill" and still_masked.any():
            # A pixel stays masked if its whole window is missing. Filtering NaNs in the same places shows where.
            holes = numpy.where((array != array) | (array == no_data) | missing, numpy.nan, 0).astype("float32")
            beyond = numpy.nan if cval != cval or cval == no_data else 0.0
            plain = dict(params, threshold=None, replace=None, extreme_margin=None)
            find = plan(holes.shape, holes.dtype, *window, beyond, *placing, no_data=None, **plain)
            still_masked &= numpy.isnan(find(holes, None))
        masked_array: Any = numpy.ma.MaskedArray  # Older releases of NumPy give its constructor no types.
        result = masked_array(result, still_masked, fill_value=input.fill_value)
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
    mask: ArrayLike | None = None,
    no_data: float | None = None,
    threads: int = 0,
    threshold: float | None = None,
    bayer: bool = False,
    replace: Replace | None = None,
    extreme_margin: float | None = None,
) -> Array:
    """Applies a median filter as scipy.ndimage.median_filter does, for any window and any number of dimensions.

    The samples may be bool, integers, or floats of 16 to 64 bits. These arguments are in addition to SciPy's:

    - `channel_axis` is an axis that is not filtered along, such as the colours of an image.
    - `network` is a comparator network to run instead of the exact filter. The network also gives the window if `size`
      and `footprint` are omitted.
    - A sample is missing if it is NaN, if it equals `no_data`, or where `mask` is true. In a masked array, the masked
      samples are missing too, and the result is a masked array. A window gives the median of its remaining values.
    - `nan` says what happens to a missing sample: "keep" leaves it as it is, and "fill" replaces it like any other.
    - `mode` may be a sequence, with one border mode for each axis.
    - `threads` is the greatest number of threads to use. 0 allows one for every core.
    - With a `threshold`, a pixel is replaced only if the filter's output differs from it by more than the threshold.
    - `replace` restricts the filter to the pixels above its output ("bright"), below it ("dark"), or within
      `extreme_margin` of an end of the range ("extremes"). The range is that of an integer type, or 0 to 1 for floats.
    - With `bayer`, the array is a raw image, and each of its four colour planes is filtered separately.
    """
    # Accept the call median_filter(array, size, mode, cval), in which the mode arrives as `footprint` and the constant
    # as `output`.
    if isinstance(footprint, str) and is_mode(footprint):
        mode, cval = footprint, cval if output is None else numpy.asarray(output).item()
        footprint = output = None
    params = dict(
        nan=nan, threads=threads, threshold=threshold, bayer=bayer, replace=replace, extreme_margin=extreme_margin
    )
    return _rank_filter(
        input,
        None,
        None,
        size,
        footprint,
        output,
        mode,
        cval,
        origin,
        axes,
        channel_axis,
        network,
        mask,
        no_data,
        **params,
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
    mask: ArrayLike | None = None,
    no_data: float | None = None,
    threads: int = 0,
    threshold: float | None = None,
    bayer: bool = False,
    replace: Replace | None = None,
    extreme_margin: float | None = None,
) -> Array:
    """Applies a rank filter as scipy.ndimage.rank_filter does.

    `rank` counts from 0 for the minimum, or back from -1 for the maximum. See median_filter() for the other arguments.
    """
    rank = operator.index(rank)
    params = dict(
        nan=nan, threads=threads, threshold=threshold, bayer=bayer, replace=replace, extreme_margin=extreme_margin
    )
    return _rank_filter(
        input,
        rank,
        None,
        size,
        footprint,
        output,
        mode,
        cval,
        origin,
        axes,
        channel_axis,
        network,
        mask,
        no_data,
        **params,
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
    mask: ArrayLike | None = None,
    no_data: float | None = None,
    threads: int = 0,
    threshold: float | None = None,
    bayer: bool = False,
    replace: Replace | None = None,
    extreme_margin: float | None = None,
) -> Array:
    """Applies a percentile filter as scipy.ndimage.percentile_filter does.

    See median_filter() for the arguments other than `percentile`.
    """
    params = dict(
        nan=nan, threads=threads, threshold=threshold, bayer=bayer, replace=replace, extreme_margin=extreme_margin
    )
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
        mask,
        no_data,
        **params,
    )


def medfilt(volume: ArrayLike, kernel_size: PerAxis | None = None, *, threads: int = 0) -> Array:
    """Applies a median filter as scipy.signal.medfilt does.

    Each side of the window must be odd, and is 3 by default. The values beyond the edges are zeros. NaNs are treated as
    in median_filter().
    """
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
    if isinstance(array, numpy.ma.MaskedArray) and array.mask.any():
        raise Refused(f"a masked array of {array.dtype} is not supported")
    # The C++ filter cannot compare long doubles or Python objects. So replace each value by its index among the sorted
    # distinct values, filter the indices, and map them back. The appended zero gives the index of the border value. A
    # NaN, which is unequal to itself, stays a NaN among the indices.
    values, places = numpy.unique(numpy.append(array, numpy.zeros(1, array.dtype)), return_inverse=True)
    numbers = numpy.where(values[places] == values[places], places, numpy.nan)
    chosen = median_filter(numbers[:-1].reshape(array.shape), sides, mode="constant", cval=places[-1], threads=threads)
    return numpy.where(numpy.isnan(chosen), array, values[numpy.nan_to_num(chosen).astype(int)])


def medfilt2d(input: ArrayLike, kernel_size: PerAxis | None = 3, *, threads: int = 0) -> Array:
    """Applies medfilt() to a two-dimensional image, as scipy.signal.medfilt2d does."""
    image = numpy.asanyarray(input)
    # SciPy requires two dimensions only for uint8, float32 and float64, and passes other types on to medfilt().
    if image.ndim != 2 and image.dtype.char in "Bfd":
        raise Refused(f"an image has two dimensions, and this has {image.ndim}")
    return medfilt(image, kernel_size, threads=threads)
