"""From SciPy's arguments to a prepared filter, and to the order in which that wants an array's axes."""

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
# Bytes that are worth a vector.
_SHORT = 128


class _DefaultMode(str):
    """Tells a mode that was left out from the same mode given by name."""


DEFAULT_MODE: str = _DefaultMode("reflect")


class Refused(InputError, RuntimeError):
    """SciPy raises a RuntimeError for most of these."""


class TooLarge(LimitError, InputError):
    """A window past the limit."""


def is_mode(name: object) -> bool:
    return isinstance(name, str) and name in _MODES


def _per_axis(name: str, given: Any, axes: Sequence[int], dimensions: int, otherwise: Any) -> list[Any]:
    """A value for each axis of the array, from one for each of `axes`."""
    values = given if isinstance(given, tuple) else [given] * len(axes)
    if len(values) != len(axes):
        raise Refused(f"`{name}` has {len(values)} values, for {len(axes)} axes")
    own = dict(zip(axes, values))
    return [own.get(axis, otherwise) for axis in range(dimensions)]


def _filtered_axes(dimensions: int, axes: PerAxis | None, channel_axis: int | None) -> list[int]:
    def checked(axis: int) -> int:
        if not -dimensions <= axis < dimensions:
            raise Refused(f"the array has no axis {axis}")
        return axis % dimensions

    chosen = list(range(dimensions)) if axes is None else [checked(axis) for axis in numpy.atleast_1d(axes).tolist()]
    if len(set(chosen)) < len(chosen):
        raise Refused("`axes` names an axis twice")
    return [axis for axis in chosen if channel_axis is None or axis != checked(channel_axis)]


def _order(shape: list[int], sides: list[int], used: list[int], item: int, fixed: bool) -> tuple[list[int], int]:
    """Images, the window's axes, and last the channels; and how many axes the window has. The arrays have an axis in
    front and one behind, both of length 1. With `fixed`, the window is one plane, and is not turned."""
    last = len(shape) - 2
    active = [axis for axis, side in enumerate(sides) if side > 1] or [last]
    if fixed:
        active = sorted(sorted(range(last + 1), key=lambda axis: (sides[axis] > 1, axis - 1 in used, axis))[-2:])
    elif last not in active and shape[last] * item >= _SHORT:
        active.append(last)
    channels = last if last not in active and (shape[last] <= 4 or not fixed) else last + 1
    if not fixed and shape[active[-1]] * shape[channels] * item < _SHORT:
        active.sort(key=lambda axis: shape[axis])
    images = [axis for axis in range(len(shape)) if axis not in active and axis != channels]
    return sorted(images, key=lambda axis: shape[axis] > 1) + active + [channels], max(len(active), 2)


@functools.lru_cache(maxsize=64)
def _prepared(*what: Any, dtype: "numpy.dtype[Any]", channels: int, **params: Any) -> _core.Filter:
    net, sides, used, rank, origin = what
    return _core.Filter(net, sides, used, rank, origin, numpy.zeros(1, dtype), channels, params)


def _in_rows(array: Array) -> bool:
    """Whether the last two axes have no gaps, and the rows that they make do not overlap."""
    row = array[(0,) * (array.ndim - 2)]
    apart = all(length == 1 or abs(step) >= row.nbytes for length, step in zip(array.shape, array.strides[:-2]))
    return row.flags.c_contiguous and apart


def _padded(array: Array, modes: list[str], reach: list[tuple[int, int]], cval: float) -> Array:
    pad: Any = numpy.pad
    for axis, mode in enumerate(modes):
        widths = [pair if other == axis else (0, 0) for other, pair in enumerate(reach)]
        if "wrap" in mode:  # Before NumPy 1.25, pad() wraps wrongly by more than the length.
            array = array.take(range(-reach[axis][0], array.shape[axis] + reach[axis][1]), axis, mode="wrap")
        else:
            array = pad(array, widths, _MODES[mode][1], **({"constant_values": cval} if "constant" in mode else {}))
    return array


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
) -> Callable[[Array], Array]:
    """With a footprint, `size` is its shape."""
    if dtype.kind not in "biuf" or dtype.itemsize > 8:
        raise TypeError(
            f"{dtype} is not supported; convert the array to bool, whole numbers, or floats of up to 64 bits"
        )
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
    reach = [(side // 2 + shift, (side - 1) // 2 - shift) for side, shift in zip(sides, origins)]
    if any(min(pair) < 0 for pair in reach):
        raise Refused("`origin` lies outside the window")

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
    pads = isinstance(mode, tuple)
    if pads and (1 < place < count or count < math.prod(sides) or params["bayer"]):
        raise Refused("a mode for each axis is only for the least or the greatest of a whole window, without `bayer`")
    if any(origins) and (params["threshold"] is not None or params["bayer"]):
        raise Refused("`threshold` and `bayer` are for a window around its pixel, and so take no `origin`")
    if params["bayer"] and len(used) != len(shape):
        raise Refused("`bayer` is for raw pixels, which have no channels")
    fixed = bool(net or params["bayer"])
    if fixed and sum(side > 1 for side in sides) > 2:
        raise Refused("`network` and `bayer` take a window of two dimensions at most; for colour, give `channel_axis`")
    if 0 in shape:
        return numpy.copy

    held = numpy.dtype({"bool": "uint8", "float16": "float32"}.get(dtype.name, dtype.name))
    if held.kind == "f":
        with numpy.errstate(over="ignore"):
            cval = float(held.type(cval))
    elif float(cval) != cval:  # The library takes the constant as a double, which would round this one.
        if params["bayer"]:
            raise Refused(f"with `bayer`, `cval` must be a number that a float64 holds exactly, and {cval} is not")
        pads = True
    params["border"] = "replicate" if pads or isinstance(mode, tuple) else _MODES[mode][0]
    if net and mode is DEFAULT_MODE and not any(origins):
        params["border"] = None  # A clamp needs a border that does not repeat a hot pixel.
    if params["border"] == "constant":
        params["border_value"] = cval
    whole = [1, *(length + pads * (side - 1) for length, side in zip(shape, sides)), 1] + [1] * (not shape)
    all_sides, all_origins = [1, *sides, 1, 1][: len(whole)], [0, *origins, 0, 0]
    order, dimensions = _order(whole, all_sides, used, held.itemsize, fixed)
    own = order[-1 - dimensions : -1]
    places = numpy.frombuffer(footprint, bool).reshape(all_sides).transpose(order).tobytes() if footprint else b""
    what = net, tuple(all_sides[axis] for axis in own), places, place, tuple(all_origins[axis] for axis in own)
    prepared = _prepared(*what, dtype=held, channels=whole[order[-1]], **params)
    back = numpy.argsort(order).tolist()

    def run(array: Array) -> Array:
        source = array.astype(held, copy=False)
        if pads:
            source = _padded(source, modes, reach, cval)
        padded_shape = source.shape
        source = source.reshape(whole).transpose(order)
        if not (source.flags.aligned and (source.flags.c_contiguous or _in_rows(source))):
            source = source.copy()
        result = numpy.empty_like(source, held)
        prepared.apply(source.view(held), result)
        result = result.transpose(back).reshape(padded_shape)
        return result[tuple(slice(first, first + n) for (first, _), n in zip(reach, shape))] if pads else result

    return run
