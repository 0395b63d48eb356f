#!/usr/bin/env python3
"""Prints a line for grow_catalog.py for each gap in one of the catalogue's fronts."""

import argparse
import itertools
import math
from pathlib import Path

from catalog_files import ROOT, Catalog, group_in
from catalog_fronts import front, priced

# The least step of each cost. Area has finer ones, but a register is the smallest thing that a search can add.
GRAIN = {"published": 64, "area": 64, "cas": 1, "ops": 1}


def limits_between(low: float, high: float, share: float, grain: int) -> list[int]:
    """Evenly spread, so that no step from `low` to `high` is more than the share, or else one grain."""
    steps = math.ceil(math.log(high / max(low, grain)) / math.log(1 + max(share, grain / high)))
    limits = {round(high * (max(low, grain) / high) ** (step / steps) / grain) * grain for step in range(1, steps)}
    return sorted(limit for limit in limits if low + grain / 2 < limit < high - grain / 2)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False, epilog="Other flags are the search's.")
    parser.add_argument("--axmed", type=Path, default=ROOT / "build" / "axmed")
    parser.add_argument("--step", type=float, default=0.03, help="the widest gap to leave, as a share of the cost")
    arguments, words = parser.parse_known_args()
    flags = dict(zip(words, words[1:] + [""]))
    catalog = Catalog(arguments.axmed)
    model = flags.get("--cost", "area")
    cost = priced(catalog, model, flags.get("--pipeline", "1"))
    for low, high in itertools.pairwise(front(catalog.groups[group_in(flags)], cost, lambda entry: entry.q)):
        for limit in limits_between(cost(low), cost(high), arguments.step, GRAIN[model]):
            print(*words, "--max-cost", limit)


if __name__ == "__main__":
    main()
