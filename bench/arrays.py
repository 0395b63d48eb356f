#!/usr/bin/python3
"""The Python package's filter beside SciPy's, on one thread, for docs/python.md."""

import importlib
import sys
import timeit
from functools import partial

import numpy
from pages import AXMED, finish, judge, put_table
from scipy import ndimage


def main() -> None:
    sys.path.insert(0, str(AXMED.parent / "python"))
    axmed = importlib.import_module("axmed")
    random = numpy.random.default_rng(1)
    rows = []
    for name, array, size, target in [
        ("5×5 on 1920×1080 bytes", random.integers(0, 256, (1080, 1920), numpy.uint8), 5, 300),
        ("31 samples along a million doubles", random.normal(size=1_000_000), 31, 0),
    ]:
        ours = min(timeit.repeat(partial(axmed.median_filter, array, size, threads=1), number=1, repeat=20))
        theirs = min(timeit.repeat(partial(ndimage.median_filter, array, size), number=1, repeat=2))
        rows.append([name, f"{1000 * ours:.1f}", f"{theirs / ours:.0f}"])
        judge(name, theirs / ours, target, more_is_better=True)
    put_table("python.md", "speed", ["Median", "ms", "Times as fast as SciPy 1.10"], rows)
    finish()


if __name__ == "__main__":
    main()
