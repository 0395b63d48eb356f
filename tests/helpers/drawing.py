"""Seeded random choices of a circuit's shape and options, and a video core whose reference follows those options."""

import random

import numpy
from defects import centre_of, generated, places_of, reference
from video import Core

SHAPES = ["3x3", "3x3", "5x3", "3x1", "1x3", "cross:1", "disc:2", "111/101/111", "110/110/100", "2x2", "0110/1111"]

# Seeds from this one on also draw centres off the middle, and rules of replacement.
MORE = 1000
MORE_SHAPES = ["3x3", "3x2@1,1", "3x2@1,1", "3x3@2,2", "3x3@0,0", "4x1@1,0", "1x3@0,2", "111/101@1,1", "011/111@0,1"]


def drawn(seed):
    """A network's shape and clamp, and options that work with them in any circuit."""
    draw = random.Random(seed)
    shape = draw.choice(SHAPES if seed < MORE else MORE_SHAPES)
    places = places_of(shape)
    centred = "@" in shape or all(side % 2 for side in places.shape)
    can_clamp = centred and places[centre_of(shape)]
    clamp = draw.randint(1, (places.sum() - 1) // 2) if can_clamp and draw.random() < 0.5 else None
    width = draw.choice([3, 8, 12, 33])
    o = dict(width=width, signed=draw.random() < 0.4, pipeline=draw.choice([0, 1, 2]), retime=draw.random() < 0.3)
    o["arch"] = draw.choice(["nodes", "nodes", "bitplane"] + ["majority", "radix"] * (not clamp))
    if width == 33:
        o.update(arch="nodes")
    if draw.random() < 0.25:
        o["keep_bits"] = draw.randint(1, width - 1)
    if centred and seed % 4 == 1:
        o["runtime_threshold"] = True
    elif centred and seed % 4:
        o["threshold"] = draw.choice([0, 2**width - 2] + [draw.randrange(2**width // 2)] * 4)
    if seed >= MORE:
        if seed % 5 < 2:
            o["keep_bits"] = draw.randint(1, width - 1)
        o["replace"] = draw.choice(["any", "bright", "dark", "extremes", "extremes"])
        if o["replace"] == "extremes":
            o["extreme_margin"] = draw.choice([0, 0, 1, min(2 ** (width - 1) - 2, 2**20)])
    return draw, shape, clamp, o


def flags_of(options):
    flags = [("--" + name.replace("_", "-"), value) for name, value in options.items() if value is not False]
    return [word for flag, value in flags for word in ([flag] if value is True else [flag, value])]


class DefectCore(Core):
    def __init__(self, shape, clamp, language, **options):
        self.rule = shape, clamp
        super().__init__((generated(shape, clamp), places_of(shape).shape[::-1], None), language, **options)

    def filtered_plane(self, plane, first):
        o = self.options
        threshold = first % 2 ** self.width if o.get("runtime_threshold") else o.get("threshold")
        dropped = self.width - o.get("keep_bits", self.width)
        replace, least = o.get("replace", "any"), -(2 ** (self.width - 1)) * o["signed"]
        if replace == "extremes":
            replace = least + o["extreme_margin"], least + 2**self.width - 1 - o["extreme_margin"]
        rest = o.get("bayer"), o["border"], o.get("border_value", 0), dropped, None if replace == "any" else replace
        return reference(numpy.array(plane), *self.rule, threshold, *rest).tolist()
