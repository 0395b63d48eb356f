#!/usr/bin/env python3
"""Proves lower bounds with 'axmed design --optimal', and records them in catalog/bounds.tsv.

Without flags, this proves again the whole front for up to 9 inputs (with fan-out, for up to 7), and fails if the file
says anything else. With the flags of one search, as in '--inputs 11 --max-cost 12 --time 600', it records the bound
that the search reaches, unless the file has a stronger one.
"""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from catalog_files import CATALOG, ROOT, axmed_json

BOUNDS = CATALOG / "bounds.tsv"
EXACT_COMPARATORS = {3: 3, 5: 7, 7: 13, 9: 19}

Row = list[str]  # inputs, rank, fan_out, comparators, distance, q


def prove(program: Path, flags: list[str]) -> Row | None:
    """Runs one search, and returns its bound, or None if the search has proved nothing."""
    with tempfile.TemporaryDirectory() as folder:
        found = axmed_json(program, "design", *flags, "--optimal", "-o", Path(folder) / "best.cha", allowed=(0, 1))
    bound, search = found["lower_bound"], found["search"]
    best = f"{found['cost']['cas']} comparators, Q {found['q']:.6g}"
    print(
        f"{' '.join(flags)}: {search['stop']} after {search['seconds']:.1f} s; {best}. {bound['statement']}", flush=True
    )
    if bound["q"] == 0:
        return None
    return [
        str(bound["inputs"]),
        str(bound["rank"]),
        "yes" if bound["fan_out"] else "no",
        str(bound["comparators"]),
        "any" if bound["distance"] is None else str(bound["distance"]),
        "any" if bound["q"] is None else "{}/{}".format(*bound["q_fraction"]),
    ]


def order_of(row: Row) -> tuple[tuple[object, ...], int]:
    """Returns the question that a bound answers, and how strong the bound is."""
    inputs, rank, fan_out, comparators, distance, q = row
    question: tuple[object, ...] = (int(inputs), int(rank), fan_out, q == "any", distance)
    if q == "any":
        return question, int(comparators)
    return (*question, int(comparators)), int(q.split("/")[0])


def standard_searches() -> Iterator[list[str]]:
    for inputs, exact in EXACT_COMPARATORS.items():
        goals = [f"--max-cost {count}" for count in range(exact)] + [f"--max-distance {d}" for d in range(inputs // 2)]
        for model in ["", "--fan-out"] if inputs <= 7 else [""]:
            yield from (f"--inputs {inputs} {goal} {model}".split() for goal in goals)


def recorded() -> list[Row]:
    return [line.split("\t") for line in BOUNDS.read_text().splitlines()]


def record(row: Row) -> None:
    heading, *rows = recorded()
    strongest = {order_of(each)[0]: each for each in sorted([*rows, row], key=order_of)}
    BOUNDS.write_text("".join("\t".join(each) + "\n" for each in [heading, *strongest.values()]))


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, allow_abbrev=False)
    parser.add_argument("--axmed", type=Path, default=ROOT / "build" / "axmed")
    arguments, flags = parser.parse_known_args()
    if not flags:
        for search in standard_searches():
            if prove(arguments.axmed, search) not in recorded():
                sys.exit(f"{BOUNDS} does not have this bound")
    elif row := prove(arguments.axmed, flags):
        record(row)


if __name__ == "__main__":
    main()
