"""Translates SciPy's filter arguments into a prepared C++ filter, and arranges an array's axes as that filter needs.

SciPy filters an array along any of its axes. The C++ filter, `_core.Filter`, accepts only one layout:

    (images..., depths..., rows, columns, channels)

The window extends along the depths, the rows and the columns. Each image and each channel is filtered separately. The
columns and channels of a row must be contiguous in memory, because vector instructions run along the row.

plan() checks the arguments, calls _order() to give each axis of the array one of these roles, and returns a function
that does the rest. That function converts the samples to a type that the C++ filter supports, pads the array if the C++
filter cannot produce the border itself, transposes the array, filters it, and undoes the transposition and the padding.
Plans and prepared filters are cached, so repeated calls with the same arguments skip the preparation.
"""

import functools
import math
from collections.abc import Callable, Sequence
from typing import Any, TypeAlias

import numpy
from numpy.typing import NDArray

from . import _core
from ._core import Network
from ._errors import InputError, LimitError

Array: TypeAlias = NDArray[Any]
PerAxis: TypeAlias = int | Sequence[int]

# Maps SciPy's name of each border mode to axmed's name and numpy.pad's name for the same mode.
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
# A row of fewer bytes than this is too short to make good use of vector instructions.
_SHORT = 128


class _DefaultMode(str):
    """The type of the default `mode`, which distinguishes an omitted mode from an explicit "reflect"."""


DEFAULT_MODE: str = _DefaultMode("reflect")


class Refused(InputError, RuntimeError):
    """An invalid argument. It is also a RuntimeError, because SciPy raises that for most of the same mistakes."""


class TooLarge(LimitError, InputError):
    """The window has more values than `_core.max_window` allows."""


def is_mode(name: object) -> bool:
    return isinstance(name, str) and name in _MODES


def _per_axis(name: str, given: Any, axes: Sequence[int], dimensions: int, otherwise: Any) -> list[Any]:
    """Expands the argument called `name` to a list with one value for each of the array's `dimensions` axes.

    `given` is either a tuple with one value for each of `axes`, or a single value for all of `axes`. The array's
    remaining axes get the value `otherwise`.
    """
    values = given if isinstance(given, tuple) else [given] * len(axes)
    if len(values) != len(axes):
        raise Refused(f"`{name}` has {len(values)} values, for {len(axes)} axes")
    by_axis = dict(zip(axes, values))
    return [by_axis.get(axis, otherwise) for axis in range(dimensions)]


def _filtered_axes(dimensions: int, axes: PerAxis | None, channel_axis: int | None) -> list[int]:
    """Returns the axes to filter along, as non-negative numbers in the order given, without `channel_axis`."""

    def checked(axis: int) -> int:
        if not -dimensions <= axis < dimensions:
            raise Refused(f"the array has no axis {axis}")
        return axis % dimensions

    chosen = list(range(dimensions)) if axes is None else [checked(axis) for axis in numpy.atleast_1d(axes).tolist()]
    if len(set(chosen)) < len(chosen):
        raise Refused("`axes` names an axis twice")
    return [axis for axis in chosen if channel_axis is None or axis != checked(channel_axis)]


def _order(shape: list[int], sides: list[int], used: list[int], item: int, fixed: bool) -> tuple[list[int], int]:
    """Chooses the role of each axis in the layout that the C++ filter needs.

    `shape` is the array's shape, and `sides` is the window's length along each axis. Both lists have an extra axis of
    length 1 at each end, so that an axis is always available for the rows and for the channels. `used` lists the
    filtered axes in the array's own numbering, which is lower by 1. `item` is the size of a sample in bytes. With
    `fixed`, the window must be a single plane and must not be transposed, as a network or a Bayer image requires.

    Returns the permutation that puts the axes in the order (images..., window axes..., channels), and the number of
    window axes, which is at least 2. For example, a 3x3 window on a 480x640 RGB image has the shape [1, 480, 640, 3, 1]
    and the sides [1, 3, 3, 1, 1], and the result is ([0, 4, 1, 2, 3], 2).
    """
    # `last` is the array's own last axis, which is usually contiguous in memory. `active` lists the window's axes, and
    # its final entry becomes the columns.
    last = len(shape) - 2
    active = [axis for axis, side in enumerate(sides) if side > 1] or [last]
    if fixed:
        # Take exactly two axes, in their original order. Prefer axes along which the window extends, then filtered
        # axes, and then later axes.
        active = sorted(sorted(range(last + 1), key=lambda axis: (sides[axis] > 1, axis - 1 in used, axis))[-2:])
    elif last not in active and shape[last] * item >= _SHORT:
        # The window does not extend along the last axis, but that axis is long enough to make good rows. Use it as the
        # columns, with a window side of 1.
        active.append(last)
    # A last axis that is not a window axis becomes the channels, though with `fixed` only up to a length of 4.
    # Otherwise the extra axis at the end provides a single channel.
    channels = last if last not in active and (shape[last] <= 4 or not fixed) else last + 1
    if not fixed and shape[active[-1]] * shape[channels] * item < _SHORT:
        # The rows would be too short, so transpose the window to make its longest array axis the columns.
        active.sort(key=lambda axis: shape[axis])
    # All other axes count separate images. If `active` has only one axis, the last image axis serves as the rows, with
    # a window side of 1. The image axes of length 1 go first, so that a longer axis gets that role if there is one.
    images = [axis for axis in range(len(shape)) if axis not in active and axis != channels]
    return sorted(images, key=lambda axis: shape[axis] > 1) + active + [channels], max(len(active), 2)


@functools.lru_cache(maxsize=64)
def _prepared(*what: Any, dtype: "numpy.dtype[Any]", channels: int, **params: Any) -> _core.Filter:
    """Builds the C++ filter. The result is cached separately, so arrays of different shapes can share a filter.

    `what` holds the network or None, the window's sides, the footprint, the rank counted from 1, and the origin. The
    footprint has one byte for each position in the window, or is empty if the whole window counts.
    """
    net, sides, used, rank, origin = what
    return _core.Filter(net, sides, used, rank, origin, numpy.zeros(1, dtype), channels, params)


def _in_rows(array: Array) -> bool:
    """Returns whether the C++ filter can read the array's rows in place.

    The last two axes, the columns and the channels, must form a contiguous row, and the rows must not overlap.
    """
    row = array[(0,) * (array.ndim - 2)]
    apart = all(length == 1 or abs(step) >= row.nbytes for length, step in zip(array.shape, array.strides[:-2]))
    return row.flags.c_contiguous and apart


def _padded(array: Array, modes: list[str], reach: list[tuple[int, int]], cval: float) -> Array:
    """Extends the array along each axis by reach[axis] = (before, after) samples, using the border mode modes[axis]."""
    pad: Any = numpy.pad
    for axis, mode in enumerate(modes):
        widths = [pair if other == axis else (0, 0) for other, pair in enumerate(reach)]
        if "wrap" in mode:  # Before NumPy 1.25, pad() wraps wrongly by more than the length.
            array = array.take(range(-reach[axis][0], array.shape[axis] + reach[axis][1]), axis, mode="wrap")
        else:
            array = pad(array, widths, _MODES[mode][1], **({"constant_values": cval} if "constant" in mode else {}))
    return array


# `typed=True` keeps DEFAULT_MODE and an explicit "reflect", which compare equal, in separate entries of the cache.
@functools.lru_cache(maxsize=64, typed=True)
def plan(
    shape: tuple[int, ...],
    dtype: "numpy.dtype[Any]",
    rank: int | None,
    percentile: float | None,
    size: PerAxis | None,
    footprint: bytes | None,
    mode: str | tuple[str, ...],
    cval: float,
    origin: PerAxis,
    axes: PerAxis | None,
    channel_axis: int | None,
    net: Network | None,
    **params: Any,
) -> Callable[[Array, Array | None], Array]:
    """Checks the arguments, and returns a function that filters an array of the given `shape` and `dtype`.

    The arguments are those of the public filters, in hashable form. `footprint` holds the bytes of a boolean mask, and
    `size` is then the shape of that mask. `rank` counts from 0, or back from -1. If both `rank` and `percentile` are
    None, the filter gives the network's rank, or without a network the median. `params` holds the options `nan`,
    `no_data`, `threads`, `threshold`, `bayer`, `replace` and `extreme_margin`.

    The returned function takes the array, and either None or a boolean mask of the same shape. It gives an
    array of the same shape. Its samples are in native byte order, with uint8 in place of bool and float32 in place of
    float16, so the caller must convert them to the type that it wants.
    """
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise TypeError(
            f"{dtype} is not supported; convert the array to bool, whole numbers, or floats of up to 64 bits"
        )
    # Work out the window: `sides` is its length along each axis of the array, and `count` is its number of values.
    used = _filtered_axes(len(shape), axes, channel_axis)
    if net and size is None:
        side = math.isqrt(net.inputs)
        size = net.inputs if len(used) == 1 else net.window[::-1] if net.window else (side, side)
    if size is None:
        raise Refused("give a `size` or a `footprint`")
    # As in SciPy, a footprint lies along the axes in ascending order.
    name, along = ("size", used) if footprint is None else ("footprint", sorted(used))
    sides = _per_axis(name, size, along, len(shape), 1)
    count = math.prod(sides) if footprint is None else len(footprint) - footprint.count(0)
    if min([count, *sides]) < 1:
        raise Refused(f"a `{name}` of {sides} holds no value")
    if math.prod(sides) > _core.max_window:
        raise TooLarge(f"a window of {sides} is too large for memory; the limit is {_core.max_window} values")
    origins = _per_axis("origin", origin, used, len(shape), 0)
    # For each axis, the number of samples that the window covers before and after the output's position.
    reach = [(side // 2 + shift, (side - 1) // 2 - shift) for side, shift in zip(sides, origins)]
    if any(min(pair) < 0 for pair in reach):
        raise Refused("`origin` lies outside the window")

    # Work out `place`, the rank counted from 1 as in the C++ filter. A negative percentile counts back from 100.
    if percentile is not None:
        if not -100 <= percentile <= 100:
            raise Refused(f"the percentile {percentile} is not from -100 to 100")
        rank = min(int(count * (percentile + 100 * (percentile < 0)) / 100), count - 1)
    if rank is None:
        rank = net.rank - 1 if net else count // 2
    if not -count <= rank < count:
        raise Refused(f"the window has {count} values, and so no rank {rank}")
    place = rank % count + 1
    if net and (net.inputs, net.rank) != (count, place):
        raise Refused(f"{net!r} does not give rank {place} of a window of {count} values")

    modes = _per_axis("mode", mode, used, len(shape), "nearest")
    for each in modes if isinstance(mode, tuple) else [mode]:
        if not is_mode(each):
            raise Refused(f"the mode {each!r} is not supported; it is one of {', '.join(_MODES)}")
    # The C++ filter has one border mode for all axes. With a mode for each axis, the array is padded here instead, and
    # the result is cropped. `pads` says whether that is done.
    borders = {_MODES[each][0] for each, side in zip(modes, sides) if side > 1} or {"replicate"}
    pads = len(borders) > 1
    if pads and params["bayer"]:
        raise Refused("`bayer` takes the same `mode` for every axis")
    if any(origins) and (params["threshold"] is not None or params["bayer"] or params["replace"]):
        raise Refused("`threshold`, `replace` and `bayer` are for a window around its pixel, and so take no `origin`")
    if dtype.kind == "b" and params["replace"] == "extremes":
        raise Refused("every bool is at an end of its range, so `replace` extremes would replace them all")
    if params["bayer"] and len(used) != len(shape):
        raise Refused("`bayer` is for raw pixels, which have no channels")
    # A network and a Bayer pattern both tell rows from columns, so their window cannot be transposed.
    fixed = bool(net or params["bayer"])
    if fixed and sum(side > 1 for side in sides) > 2:
        raise Refused("`network` and `bayer` take a window of two dimensions at most; for colour, give `channel_axis`")
    if 0 in shape:
        return lambda array, mask: array.copy()

    # `held` is the sample type that the C++ filter works on: in native byte order, and neither bool nor float16.
    held = numpy.dtype({"bool": "uint8", "float16": "float32"}.get(dtype.name, dtype.name))
    if held.kind == "f":
        with numpy.errstate(over="ignore"):
            cval = float(held.type(cval))
    elif float(cval) != cval:  # The C++ filter takes the constant as a double, which would round this integer.
        if params["bayer"]:
            raise Refused(f"with `bayer`, `cval` must be a number that a float64 holds exactly, and {cval} is not")
        pads = True
    if net and net.centre and (pads or any(origins)):
        raise Refused("a network with its own centre takes no `origin`, one `mode`, and a `cval` that fits a float64")
    # With padding, the outputs that depend on the C++ filter's border are cropped away, so any border will do.
    params["border"] = "replicate" if pads else borders.pop()
    if net and mode is DEFAULT_MODE and not any(origins):
        # Let the library choose the border. It uses "reflect", unless the network is a clamp, which needs a border that
        # does not repeat a hot pixel at the edge (see src/driver/clamp_border.cpp).
        params["border"] = None
    if params["border"] == "constant":
        params["border_value"] = cval
    # `whole` is the shape after padding, with the extra axis at each end that _order() expects. An array of no
    # dimensions gets a third axis, which stands for its single sample.
    whole = [1, *(length + pads * (side - 1) for length, side in zip(shape, sides)), 1] + [1] * (not shape)
    all_sides, all_origins = [1, *sides, 1, 1][: len(whole)], [0, *origins, 0, 0]
    order, dimensions = _order(whole, all_sides, used, held.itemsize, fixed)
    # Put the window's sides, footprint and origin into the same order of axes as the transposed array.
    window_axes = order[-1 - dimensions : -1]
    places = numpy.frombuffer(footprint, bool).reshape(all_sides).transpose(order).tobytes() if footprint else b""
    what = (
        net,
        tuple(all_sides[axis] for axis in window_axes),
        places,
        place,
        tuple(all_origins[axis] for axis in window_axes),
    )
    prepared = _prepared(*what, dtype=held, channels=whole[order[-1]], **params)
    back = numpy.argsort(order).tolist()  # The permutation that undoes `order`.

    def run(array: Array, mask: Array | None) -> Array:
        source = array.astype(held, copy=False)
        if pads:
            source = _padded(source, modes, reach, cval)
            mask = None if mask is None else _padded(mask, modes, reach, False)
        padded_shape = source.shape
        source = source.reshape(whole).transpose(order)
        if not (source.flags.aligned and (source.flags.c_contiguous or _in_rows(source))):
            source = source.copy()
        result = numpy.empty_like(source, held)
        mask = None if mask is None else numpy.ascontiguousarray(mask.reshape(whole).transpose(order))
        prepared.apply(source.view(held), result, mask)
        result = result.transpose(back).reshape(padded_shape)
        return result[tuple(slice(first, first + n) for (first, _), n in zip(reach, shape))] if pads else result

    return run
