"""Rank filters with the arguments and the results of scipy.ndimage's."""

import functools
import math
import operator
from collections.abc import Sequence
from typing import Any, Literal, TypeAlias

import numpy
from numpy.typing import ArrayLike, DTypeLike, NDArray

from . import _core
from ._commands import Source, network_of
from ._core import Network
from ._errors import InputError

Array: TypeAlias = NDArray[Any]
PerAxis: TypeAlias = int | Sequence[int]

_MOST_VALUES = 127
_TYPES = ("uint8", "int8", "uint16", "int16", "float32", "float64")
# SciPy's name, ours, and that of numpy.pad.
_MODES = {
    "reflect": ("reflect", "symmetric"),
    "grid-mirror": ("reflect", "symmetric"),
    "mirror": ("mirror", "reflect"),
    "nearest": ("replicate", "edge"),
    "wrap": ("wrap", "wrap"),
    "grid-wrap": ("wrap", "wrap"),
    "constant": ("constant", "constant"),
    "grid-constant": ("constant", "constant"),
}


@functools.lru_cache(maxsize=64)
def _exact_network(height: int, width: int, used: bytes, rank: int) -> Network:
    return _core.generate_exact(dict(footprint=numpy.frombuffer(used, bool).reshape(height, width), rank=rank + 1))


@functools.lru_cache(maxsize=64)
def _prepared(net: Network, dtype: "numpy.dtype[Any]", channels: int, **params: Any) -> _core.Filter:
    return _core.Filter(net, numpy.zeros(1, dtype), channels, params)


def _per_axis(name: str, given: PerAxis, axes: Sequence[int], dimensions: int, otherwise: int) -> list[int]:
    """A value for each axis of the array, from one for each of `axes`."""
    values: list[Any] = [given] * len(axes) if numpy.ndim(given) == 0 else list(numpy.asarray(given))
    if len(values) != len(axes):
        raise InputError(f"`{name}` has {len(values)} values, for {len(axes)} axes")
    own = dict(zip(axes, values))
    return [operator.index(own.get(axis, otherwise)) for axis in range(dimensions)]


def _filtered_axes(dimensions: int, axes: PerAxis | None, channel_axis: int | None) -> list[int]:
    def checked(axis: int) -> int:
        if not -dimensions <= axis < dimensions:
            raise InputError(f"the array has no axis {axis}")
        return operator.index(axis) % dimensions

    chosen = list(range(dimensions)) if axes is None else [checked(axis) for axis in numpy.atleast_1d(axes)]
    if len(set(chosen)) < len(chosen):
        raise InputError("`axes` names an axis twice")
    return [axis for axis in chosen if channel_axis is None or axis != checked(channel_axis)]


def _footprint(size: PerAxis | None, footprint: ArrayLike | None, axes: Sequence[int], dimensions: int) -> Array:
    """With as many axes as the array."""
    if footprint is not None:
        given = numpy.asarray(footprint, bool)  # As in SciPy, it lies along the axes in ascending order.
        shape = _per_axis("footprint", given.shape, sorted(axes), dimensions, 1)
    elif size is not None:
        shape = _per_axis("size", size, axes, dimensions, 1)
    else:
        raise InputError("give a `size` or a `footprint`")
    if min(shape) < 1 or (math.prod(shape) if footprint is None else given.sum()) > _MOST_VALUES:
        raise InputError(f"a window of {shape} is not supported; it may hold 1 to {_MOST_VALUES} values")
    if sum(side > 1 for side in shape) > 2:
        raise InputError("a window of more than two dimensions is not supported; for colour, give `channel_axis`")
    return numpy.ones(shape, bool) if footprint is None else given.reshape(shape)


def _run(net: Network, array: Array, plane: Sequence[int], **params: Any) -> Array:
    """Filters the two axes of `plane`. A last axis of a few channels stays interleaved."""
    channels = array.shape[-1] if array.ndim - 1 not in plane and array.shape[-1] <= 4 else None
    if channels is None:
        array = array[..., None]
    order = [axis for axis in range(array.ndim - 1) if axis not in plane] + [*plane, array.ndim - 1]
    source = array.transpose(order)
    result = numpy.empty(source.shape, source.dtype)
    prepared = _prepared(net, source.dtype, channels or 1, **params)
    for index in numpy.ndindex(source.shape[:-3]):
        image = source[index]
        if not image[0].flags.c_contiguous or not image.flags.aligned or abs(image.strides[0]) < image[0].nbytes:
            image = image.copy()
        prepared.apply(image, result[index])
    result = result.transpose(numpy.argsort(order))
    return result if channels else result[..., 0]


def _select(
    array: Array,
    net: Network,
    window: Array,
    plane: list[int],
    origins: list[int],
    mode: str,
    cval: float,
    **params: Any,
) -> Array:
    border, padding = _MODES[mode]
    params.update(border=border)
    # SciPy compares with the constant as it is, and cuts off the fraction of a result.
    if border == "constant":
        params.update(border_value=cval if array.dtype.kind == "f" else float(numpy.trunc(cval)))
    if not any(origins):
        return _run(net, array, plane, **params)
    # A window that is off centre sees what a centred one sees some way further on, in a padded array.
    reach = [side if origin else 0 for side, origin in zip(window.shape, origins)]
    fill = {"constant_values": params["border_value"]} if border == "constant" else {}
    pad: Any = numpy.pad
    result = _run(net, pad(array, [(each, each) for each in reach], padding, **fill), plane, **params)
    return result[tuple(slice(r - o, r - o + length) for r, o, length in zip(reach, origins, array.shape))]


def _delivered(result: Array, dtype: "numpy.dtype[Any]", output: Array | DTypeLike) -> Array:
    if not isinstance(output, numpy.ndarray):
        return numpy.ascontiguousarray(result, dtype if output is None else output)
    if output.shape != result.shape:
        raise InputError(f"`output` has the shape {output.shape}, and the input {result.shape}")
    output[...] = result
    return output


def _rank_filter(
    input: ArrayLike,
    rank: int | None,
    size: PerAxis | None,
    footprint: ArrayLike | None,
    output: Array | DTypeLike,
    mode: str,
    cval: float,
    origin: PerAxis,
    axes: PerAxis | None,
    channel_axis: int | None,
    network: Source | None,
    **params: Any,
) -> Array:
    given = numpy.asarray(input)
    if given.dtype.name not in _TYPES:
        raise TypeError(f"{given.dtype} is not supported; convert the array to one of {', '.join(_TYPES)}")
    if not isinstance(mode, str) or mode not in _MODES:
        raise InputError(f"the mode {mode!r} is not supported; it is one of {', '.join(_MODES)}")
    if given.ndim == 0 or (isinstance(input, numpy.ma.MaskedArray) and input.mask.any()):
        raise InputError("a single number, or an array with masked values, is not supported")
    used = _filtered_axes(given.ndim, axes, channel_axis)
    net = None if network is None else network_of(network)
    if net and size is None and footprint is None and net.footprint:
        footprint = net.footprint
    if isinstance(footprint, str):
        footprint = _core.footprint(footprint)
    if net and size is None and footprint is None:
        side = math.isqrt(net.inputs)
        size = net.inputs if len(used) == 1 else net.window[::-1] if net.window else (side, side)

    # One more axis in front, so that there are always two to filter along.
    window = _footprint(size, footprint, used, given.ndim)[None]
    origins = [0, *_per_axis("origin", origin, used, given.ndim, 0)]
    if not all(0 <= side // 2 + shift < side for side, shift in zip(window.shape, origins)):
        raise InputError("`origin` lies outside the window")
    plane = sorted(sorted(range(window.ndim), key=lambda axis: (window.shape[axis] > 1, axis - 1 in used, axis))[-2:])
    count = int(window.sum())
    if rank is None:
        rank = net.rank - 1 if net else count // 2
    if not -count <= rank < count:
        raise InputError(f"the window has {count} values, and so no rank {rank}")
    if net and (net.inputs, net.rank - 1) != (count, rank % count):
        raise InputError(f"{net!r} does not give rank {rank % count + 1} of a window of {count} values")
    if any(origins) and (params["threshold"] is not None or params["bayer"]):
        raise InputError("`threshold` and `bayer` are for a window around its pixel, and so take no `origin`")
    if params["bayer"] and len(used) != given.ndim:
        raise InputError("`bayer` is for raw pixels, which have no channels")
    if given.size == 0:
        return _delivered(given.copy(), given.dtype, output)

    height, width = (window.shape[axis] for axis in plane)
    net = net or _exact_network(height, width, window.tobytes(), rank % count)
    params.update(footprint="/".join("".join("01"[int(x)] for x in row) for row in window.reshape(height, width)))
    array = given.astype(given.dtype.newbyteorder("="), copy=False).view(given.dtype.name)[None]
    return _delivered(_select(array, net, window, plane, origins, mode, cval, **params)[0], given.dtype, output)


def median_filter(
    input: ArrayLike,
    size: PerAxis | None = None,
    footprint: ArrayLike | None = None,
    output: Array | DTypeLike = None,
    mode: str = "reflect",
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
    """As scipy.ndimage.median_filter, for windows of one or two dimensions that span up to 127 values.

    Samples are uint8, int8, uint16, int16, float32 or float64. `channel_axis` is not filtered along. `network` runs
    in the place of an exact one, and gives the size if that is left out. A NaN stays, or with nan="fill" is replaced,
    and its neighbours take the median of the values that remain. With 0 threads, every core is used. A pixel changes
    only by more than a `threshold`, and with `bayer` each of a raw image's four planes is filtered alone.
    """
    if isinstance(footprint, str) and footprint in _MODES:  # median_filter(array, size, mode, cval)
        mode, cval = footprint, cval if output is None else numpy.asarray(output).item()
        footprint = output = None
    params = dict(nan=nan, threads=threads, threshold=threshold, bayer=bayer)
    return _rank_filter(input, None, size, footprint, output, mode, cval, origin, axes, channel_axis, network, **params)


def rank_filter(
    input: ArrayLike,
    rank: int,
    size: PerAxis | None = None,
    footprint: ArrayLike | None = None,
    output: Array | DTypeLike = None,
    mode: str = "reflect",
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
    return _rank_filter(input, rank, size, footprint, output, mode, cval, origin, axes, channel_axis, network, **params)
