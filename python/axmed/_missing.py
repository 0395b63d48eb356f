"""Converts the arguments `mask` and `no_data`, and the mask of a masked array, to what the C++ filter takes."""

from typing import Any

import numpy
from numpy.typing import ArrayLike

from ._layout import Array, Refused


def _spread(mask: ArrayLike, shape: tuple[int, ...], channel_axis: int | None) -> Array:
    """Broadcasts a mask to the array's shape. A mask without the channel axis applies to every channel."""
    flags = numpy.asarray(mask, bool)
    try:
        if channel_axis is not None and flags.ndim == len(shape) - 1:
            flags = numpy.expand_dims(flags, channel_axis)
        return numpy.broadcast_to(flags, shape)
    except ValueError:
        raise Refused(f"`mask` has the shape {numpy.shape(mask)}, which does not fit the input's {shape}") from None


def missing_of(
    input: ArrayLike, mask: ArrayLike | None, no_data: Any, channel_axis: int | None
) -> tuple[Array | None, float | None]:
    """Returns the boolean mask and the no-data value for the C++ filter. Either may be None."""
    array = numpy.asarray(input)
    masks = [] if mask is None else [_spread(mask, array.shape, channel_axis)]
    if isinstance(input, numpy.ma.MaskedArray) and input.mask.any():
        masks.append(input.mask)
    if no_data is not None and array.dtype.kind in "iu" and 2**53 <= abs(no_data) < numpy.inf:
        # The C++ filter takes the value as a double, which cannot tell such an integer from its neighbours.
        limits = numpy.iinfo(array.dtype)
        if not limits.min <= int(no_data) <= limits.max:
            raise Refused(f"{array.dtype} cannot hold the `no_data` value {no_data}")
        masks.append(array == array.dtype.type(int(no_data)))
        no_data = None
    if no_data is not None and array.dtype.name == "float16":
        no_data = numpy.float16(no_data)
    combined = None if not masks else masks[0] if len(masks) == 1 else numpy.logical_or.reduce(masks)
    return combined, None if no_data is None else float(no_data)
