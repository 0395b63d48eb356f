"""A plain NumPy reference for rank filters on arrays with missing samples."""

import numpy as np

PADS = {"nearest": "edge", "reflect": "symmetric", "mirror": "reflect", "wrap": "wrap", "constant": "constant"}


def median_of_valid(array, missing, sides, modes="nearest", fill=False, rank=None):
    """Returns the filtered array, and where it still has no value. Beyond a constant border are valid zeros."""
    values, gaps = array, missing
    for axis, (side, mode) in enumerate(zip(sides, [modes] * array.ndim if isinstance(modes, str) else modes)):
        widths = [(side // 2, (side - 1) // 2) if other == axis else (0, 0) for other in range(array.ndim)]
        values, gaps = np.pad(values, widths, PADS[mode]), np.pad(gaps, widths, PADS[mode])
    count = int(np.prod(sides))
    rank = count // 2 if rank is None else rank
    result, left = array.copy(), missing.copy()
    for at in np.ndindex(array.shape):
        window = tuple(slice(first, first + side) for first, side in zip(at, sides))
        valid = np.sort(values[window][~gaps[window]])
        if valid.size and (fill or not missing[at]):
            result[at], left[at] = valid[rank * (valid.size - 1) // max(count - 1, 1)], False
    return result, left
