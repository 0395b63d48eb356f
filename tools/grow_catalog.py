#!/usr/bin/env python3
"""Runs searches, and adds to catalog/ each result that is the best at something.

Each line of standard input holds the flags of one 'axmed design', with --evaluations and --seed so that it can be
repeated. A line with the word 'warm' starts from the best entry for its goal; any other starts cold. A line that
begins with 'clamp' is for 'axmed generate'.
"""

import argparse
import subprocess
import sys
import tempfile
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from catalog_files import ROOT, Analysis, Catalog, Entry, axmed_json, name_for
from catalog_fronts import best_start, leaders

# scikit-image's CC0 photographs. bench/images.py judges on others.
PHOTOGRAPHS = [f"{name}.png" for name in ("camera", "chelsea", "coffee", "brick", "grass", "gravel")]


class Campaign:
    def __init__(self, program: Path) -> None:
        self.program = program
        self.catalog = Catalog(program)
        self.lock = threading.Lock()

    def clamp(self, line: str) -> None:
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / "found.json"
            axmed_json(self.program, "generate", *line.split(), "-o", path)
            found = axmed_json(self.program, "analyze", path)
            version = max(entry.version for group in self.catalog.groups.values() for entry in group)
            kept = self.offer(path, found, version, "axmed generate " + line)
        print(f"{line}: {found['cost']}, {kept=}", flush=True)

    def search(self, line: str) -> None:
        if line.startswith("clamp"):
            return self.clamp(line)
        words = [word for word in line.split() if word != "warm"] + ["--threads", "1"]
        with self.lock:
            start = best_start(self.catalog, dict(zip(words, words[1:]))) if "warm" in line.split() else None
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / ("found.json" if "--window" in words else "found.cha")
            origin = ["--from", str(start.path)] if start else ["--cold"]
            found = axmed_json(self.program, "design", *words, *origin, "-o", path, allowed=(0, 1))
            command = " ".join(["axmed design", *words, f"--from catalog:{start.name}" if start else "--cold"])
            kept = self.offer(path, found, found["search"]["version"], command)
        print(f"{line}: {found['cost']}, Q {found['q']:.5g}, {found['search']['seconds']:.1f} s, {kept=}", flush=True)

    def place(self, entry: Entry, photographs: Path) -> None:
        words = ["--images", *PHOTOGRAPHS, "--seed", "1"]
        with tempfile.TemporaryDirectory() as folder:
            path = Path(folder) / entry.path.name
            gain = axmed_json(self.program, "place", *words, "--threads", 1, entry.path, "-o", path, folder=photographs)
            command = " ".join(["axmed place", *words, f"catalog:{entry.name}"])
            kept = gain["ssim_after"] > gain["ssim_before"] and self.offer(
                path, axmed_json(self.program, "analyze", path), entry.version, command
            )
        print(f"{entry.name}: SSIM {gain['ssim_before']:.4f} to {gain['ssim_after']:.4f}, {kept=}", flush=True)

    def offer(self, path: Path, analysis: Analysis, version: int, command: str) -> bool:
        """Keeps the network if it is the best at something."""
        text = path.read_bytes()
        distance = max(analysis["d_left"], analysis["d_right"])
        entry = Entry(name_for(analysis, text), float(analysis["q"]), distance, version, command, superseded=True)
        with self.lock:
            if entry.path.exists():
                return False
            entry.path.parent.mkdir(exist_ok=True)
            entry.path.write_bytes(text)
            group = self.catalog.groups.setdefault(entry.group, [])
            if entry not in leaders(self.catalog, [*group, entry]):
                entry.path.unlink()
                return False
            group.append(entry)
            self.mark_superseded(entry.group)
            self.catalog.save_index()
        return True

    def mark_superseded(self, group: str) -> None:
        best = leaders(self.catalog, self.catalog.groups[group])
        for entry in self.catalog.groups[group]:
            entry.superseded = entry not in best
        self.catalog.sort(group)

    def prune(self, released: str) -> None:
        """Drops superseded entries, unless they are released or another entry started from them."""
        listing = ["git", "ls-tree", "-r", "--name-only", released, "catalog"]
        tracked = subprocess.run(listing, cwd=ROOT, capture_output=True, text=True, check=True).stdout
        dropped: list[Entry] = []
        for group, entries in self.catalog.groups.items():
            self.mark_superseded(group)
            while True:
                needed = tracked + " ".join(entry.found_by for entry in entries)
                spare = [entry for entry in entries if entry.superseded and entry.name not in needed]
                if not spare:
                    break
                entries[:] = [entry for entry in entries if entry not in spare]
                dropped += spare
        self.catalog.save_index()
        for entry in dropped:
            entry.path.unlink()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--axmed", type=Path, default=ROOT / "build" / "axmed")
    parser.add_argument("--jobs", type=int, default=2, help="searches to run at once")
    parser.add_argument("--prune", metavar="RELEASE", help="only drop superseded entries that this git revision lacks")
    parser.add_argument("--place", metavar="GROUP", help="only place the best approximate entries of a group, as m9")
    parser.add_argument(
        "--photographs", type=Path, default="/usr/lib/python3/dist-packages/skimage/data", help="scikit-image's folder"
    )
    arguments = parser.parse_args()
    campaign = Campaign(arguments.axmed)
    with ThreadPoolExecutor(arguments.jobs) as pool:
        if arguments.prune:
            campaign.prune(arguments.prune)
        elif arguments.place:
            group = campaign.catalog.groups[arguments.place]
            waiting = [entry for entry in group if entry.distance > 0 and not entry.superseded and not entry.placed]
            list(pool.map(lambda entry: campaign.place(entry, arguments.photographs), waiting))
        else:
            list(pool.map(campaign.search, [line.strip() for line in sys.stdin if line.strip()]))


if __name__ == "__main__":
    main()
