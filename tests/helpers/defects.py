"""Clamps, switching, Bayer planes and footprints in NumPy, from their definitions.

A shape is WxH or a footprint's text, and may end in @COLUMN,ROW for its centre.
"""

import numpy
from harness import axmed

PADS = dict(replicate="edge", reflect="symmetric", mirror="reflect", wrap="wrap", constant="constant", copy="edge")


def places_of(shape):
    shape = shape.partition("@")[0]
    if ":" in shape:
        radius = int(shape.split(":")[1])
        y, x = numpy.mgrid[-radius : radius + 1, -radius : radius + 1]
        return x * x + y * y <= radius * radius if shape.startswith("disc") else x * y == 0
    if "x" in shape:
        return numpy.ones([int(side) for side in shape.split("x")[::-1]], bool)
    return numpy.array([[place == "1" for place in row] for row in shape.split("/")])


def centre_of(shape):
    """The row and the column."""
    given = shape.partition("@")[2]
    return tuple(map(int, given.split(",")[::-1])) if given else tuple(side // 2 for side in places_of(shape).shape)


def shape_flags(shape):
    shape, _, centre = shape.partition("@")
    return ["--window" if "x" in shape else "--footprint", shape] + ["--centre", centre] * bool(centre)


def generated(shape, clamp=None, name="n.json"):
    """The median, or the lower one."""
    what = ["clamp", clamp] if clamp else ["exact", "--rank", (places_of(shape).sum() + 1) // 2]
    axmed("generate", *what, *shape_flags(shape), "-o", name)
    return name


def reference(
    image, shape, clamp=None, threshold=None, bayer=False, border="replicate", border_value=0, dropped=0, replace=None
):
    """For one channel, of Python's or NumPy's numbers. `dropped` low bits are not seen by the network.

    `replace` is "bright", "dark", or the greatest low extreme and the least high one.
    """
    if bayer:
        result = image.copy()
        for y, x in numpy.ndindex(min(len(image), 2), min(image.shape[1], 2)):
            own = image[y::2, x::2]
            result[y::2, x::2] = reference(own, shape, clamp, threshold, False, border, border_value, dropped, replace)
        return result
    places = places_of(shape)
    reach = [(at, side - 1 - at) for at, side in zip(centre_of(shape), places.shape)]
    fill = dict(constant_values=numpy.array(border_value, image.dtype)) if border == "constant" else {}
    windows = numpy.lib.stride_tricks.sliding_window_view(numpy.pad(image, reach, PADS[border], **fill), places.shape)
    if clamp:
        places[reach[0][0], reach[1][0]] = False
    ordered = numpy.sort(windows[..., places])
    if clamp:
        result = numpy.minimum(numpy.maximum(image, ordered[..., clamp - 1]), ordered[..., -clamp])
    else:
        result = ordered[..., (places.sum() - 1) // 2]
    inner = numpy.zeros(image.shape, bool)
    inner[reach[0][0] : max(len(image) - reach[0][1], 0), reach[1][0] : max(image.shape[1] - reach[1][1], 0)] = True
    result = numpy.where(inner | (border != "copy"), result, image)
    if dropped:
        result = (result >> dropped << dropped) + (1 << dropped - 1)
    if threshold is None and not replace:
        return result
    wide = image.dtype if image.dtype.kind == "f" else object
    with numpy.errstate(all="ignore"):
        stands_out = abs(result.astype(wide) - image.astype(wide)) > (threshold or 0)
    if replace in ("bright", "dark"):
        stands_out &= image > result if replace == "bright" else image < result
    elif replace:
        stands_out &= (image <= replace[0]) | (image >= replace[1])
    return numpy.where(stands_out & (inner | (border != "copy")), result, image)
