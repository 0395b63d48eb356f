#!/usr/bin/env python3
"""Runs searches, and adds to catalog/ each result that is the best at something.

Each line of standard input holds the flags of one 'axmed design', with --evaluations and --seed so that it can be
repeated. A line with the word 'warm' starts from the best entry for its goal; any other starts cold.
"""

import argparse
import subprocess
import sys
import tempfile
import threading
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import catalog_files
from catalog_files import Entry

Measure = Callable[[Entry], tuple[float, ...]]


def cost(entry: Entry, model: str) -> float:
    return float(entry.analysis["cost"][model])


def fronts(entry: Entry) -> list[tuple[Measure, Measure]]:
    """The pairs of measures in which the catalogue keeps a Pareto front for an entry's size."""
    models = ["area", "cas"] if "window" in entry.analysis else ["area", "published"]

    def by(model: str) -> Measure:
        return lambda e: (cost(e, model),)

    def exact_by(model: str) -> Measure:
        return lambda e: (e.distance > 0, cost(e, model), cost(e, "area"))

    pairs: list[tuple[Measure, Measure]] = [(by(model), lambda e: (e.analysis["q"],)) for model in models]
    pairs += [(by(model), lambda e: (e.distance,)) for model in models]
    return pairs + [(exact_by(model), exact_by(model)) for model in ["cas", "ops", "latency"]]


def is_worth_keeping(entry: Entry, others: list[Entry]) -> bool:
    rivals = [o for o in others if o is not entry and o.group == entry.group]
    return any(not any(x(o) <= x(entry) and y(o) <= y(entry) for o in rivals) for x, y in fronts(entry))


def best_start(flags: list[str], entries: list[Entry]) -> Entry:
    """The best of the entries that keep the limits in the flags."""
    given = dict(zip(flags, flags[1:] + [""]))
    group = "w" + given["--window"] if "--window" in given else "m" + given["--inputs"]
    model = given.get("--cost", "area")
    distance = 0 if "--exact" in given else int(given.get("--max-distance", 999))

    def merit(e: Entry) -> tuple[float, ...]:
        late = max(cost(e, "latency") - float(given.get("--max-latency", "inf")), 0)
        wrong = e.distance > distance or e.analysis["q"] > float(given.get("--max-q", "inf"))
        dear = cost(e, model) > float(given.get("--max-cost", "inf"))
        return wrong, dear, late, e.analysis["q"] if "--max-cost" in given else cost(e, model)

    return min((e for e in entries if e.group == group), key=merit)


class Campaign:
    def __init__(self, program: Path) -> None:
        self.program = program
        self.entries = catalog_files.load(program)
        self.lock = threading.Lock()

    def run(self, line: str) -> None:
        flags = [word for word in line.split() if word != "warm"] + ["--threads", "1"]
        with self.lock:
            start = best_start(flags, self.entries) if "warm" in line.split() else None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / ("found.json" if "--window" in flags else "found.cha")
            origin = ["--from", str(start.path)] if start else ["--cold"]
            analysis = catalog_files.axmed_json(self.program, "design", *flags, *origin, "-o", path, allowed=(0, 1))
            text = path.read_bytes()
        command = " ".join(["axmed design", *flags, f"--from catalog:{start.name}" if start else "--cold"])
        entry = Entry(catalog_files.name_for(analysis, text), command, analysis)
        with self.lock:
            kept = is_worth_keeping(entry, self.entries)
            if kept:
                entry.path.parent.mkdir(exist_ok=True)
                entry.path.write_bytes(text)
                self.entries.append(entry)
                catalog_files.save_index(self.entries)
        seconds = analysis["search"]["seconds"]
        print(f"{line}: {analysis['cost']}, Q {analysis['q']:.5g}, {seconds:.1f} s, kept: {kept}", flush=True)

    def prune(self, released: str) -> None:
        """Drops beaten entries, unless they are released or another entry started from them."""
        listing = ["git", "ls-tree", "-r", "--name-only", released, "catalog"]
        tracked = subprocess.run(listing, cwd=catalog_files.ROOT, capture_output=True, text=True, check=True).stdout
        dropped: list[Entry] = []
        while True:
            needed = tracked + " ".join(entry.found_by for entry in self.entries)
            before = len(dropped)
            for entry in list(self.entries):
                if entry.name not in needed and not is_worth_keeping(entry, self.entries):
                    self.entries = [other for other in self.entries if other is not entry]
                    dropped.append(entry)
            if len(dropped) == before:
                break
        catalog_files.save_index(self.entries)
        for entry in dropped:
            entry.path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--axmed", type=Path, default=catalog_files.ROOT / "build" / "axmed")
    parser.add_argument("--jobs", type=int, default=2, help="searches to run at once")
    parser.add_argument("--prune", metavar="RELEASE", help="only drop beaten entries that this git revision lacks")
    arguments = parser.parse_args()
    campaign = Campaign(arguments.axmed)
    if arguments.prune:
        campaign.prune(arguments.prune)
        return
    with ThreadPoolExecutor(arguments.jobs) as pool:
        list(pool.map(campaign.run, [line.strip() for line in sys.stdin if line.strip()]))


if __name__ == "__main__":
    main()
