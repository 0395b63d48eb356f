"""Clamps, thresholds, Bayer planes and footprints in NumPy, from their definitions."""

import numpy
from harness import axmed

PADS = dict(replicate="edge", reflect="symmetric", mirror="reflect", wrap="wrap", constant="constant", copy="edge")


def places_of(shape):
    """From WxH or a footprint's text."""
    if ":" in shape:
        radius = int(shape.split(":")[1])
        y, x = numpy.mgrid[-radius : radius + 1, -radius : radius + 1]
        return x * x + y * y <= radius * radius if shape.startswith("disc") else x * y == 0
    if "x" in shape:
        return numpy.ones([int(side) for side in shape.split("x")[::-1]], bool)
    return numpy.array([[place == "1" for place in row] for row in shape.split("/")])


def shape_flags(shape):
    return ["--window" if "x" in shape else "--footprint", shape]


def generated(shape, clamp=None, name="n.json"):
    """The median, or the lower one."""
    what = ["clamp", clamp] if clamp else ["exact", "--rank", (places_of(shape).sum() + 1) // 2]
    axmed("generate", *what, *shape_flags(shape), "-o", name)
    return name


def reference(image, shape, clamp=None, threshold=None, bayer=False, border="replicate", border_value=0, dropped=0):
    """For one channel, of Python's or NumPy's numbers. `dropped` low bits are not seen by the network."""
    if bayer:
        result = image.copy()
        for y, x in numpy.ndindex(min(len(image), 2), min(image.shape[1], 2)):
            own = image[y::2, x::2]
            result[y::2, x::2] = reference(own, shape, clamp, threshold, False, border, border_value, dropped)
        return result
    places = places_of(shape)
    reach = [(side // 2, (side - 1) // 2) for side in places.shape]
    fill = dict(constant_values=border_value) if border == "constant" else {}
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
    if threshold is None:
        return result
    wide = image.dtype if image.dtype.kind == "f" else object
    with numpy.errstate(all="ignore"):
        stands_out = abs(result.astype(wide) - image.astype(wide)) > threshold
    return numpy.where(stands_out & (inner | (border != "copy")), result, image)
