"""The catalogue on disk: a file for each network, and index.tsv with what is known of it without an analysis."""

import csv
import json
import math
import re
import subprocess
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CATALOG = ROOT / "catalog"
COLUMNS = ["name", "q", "distance", "version", "superseded", "found_by"]

Analysis = dict[str, Any]


def axmed_json(program: Path, *arguments: object, allowed: tuple[int, ...] = (0,), folder: Path | None = None) -> Any:
    """Runs axmed with --json, and returns what it printed."""
    command = [str(program.resolve()), *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False, cwd=folder)
    if done.returncode not in allowed:
        raise RuntimeError(f"{' '.join(command)} failed: {done.stderr}")
    return json.loads(done.stdout)


def name_for(analysis: Analysis, text: bytes) -> str:
    """The name ends in the FNV-1a hash of the file, so that it cannot come to stand for another network."""
    digest = 0x811C9DC5
    for byte in text:
        digest = ((digest ^ byte) * 0x01000193) & 0xFFFFFFFF
    window = analysis.get("window")
    group = f"w{window['width']}x{window['height']}" if window else f"m{analysis['inputs']}"
    kind = "exact" if analysis["exact"] else f"d{max(analysis['d_left'], analysis['d_right'])}"
    if "clamp" in analysis and not analysis["exact"]:
        kind = f"clamp{analysis['clamp']}"
    return f"{group}-{analysis['cost']['cas']}cas-{kind}-{digest >> 12:05x}"


def group_in(flags: dict[str, str]) -> str:
    """The group that a search with these flags belongs to."""
    return "w" + flags["--window"] if "--window" in flags else "m" + flags["--inputs"]


@cache
def costs_of(program: Path, path: Path, pipeline: str) -> dict[str, float]:
    """Reads the file, not the program's own copy, which may be older. Costs need no proof."""
    quick = ["--engine", "sample", "--samples", 1]
    return dict(axmed_json(program, "analyze", path, "--pipeline", pipeline, *quick)["cost"])


@dataclass(eq=False)
class Entry:
    name: str
    q: float
    distance: int
    version: int
    found_by: str
    superseded: bool = False

    @property
    def group(self) -> str:
        return self.name.split("-")[0]

    @property
    def sliding(self) -> bool:
        return self.name.startswith("w")

    @property
    def placed(self) -> bool:
        return self.found_by.startswith("axmed place")

    @property
    def path(self) -> Path:
        return CATALOG / self.group / (self.name + (".json" if self.sliding else ".cha"))


class Catalog:
    def __init__(self, program: Path) -> None:
        self.program = program
        self.groups: dict[str, list[Entry]] = {}
        with (CATALOG / "index.tsv").open(newline="") as index:
            for name, q, distance, version, superseded, found_by in list(csv.reader(index, delimiter="\t"))[1:]:
                entry = Entry(name, float(q), int(distance), int(version), found_by, superseded == "yes")
                self.groups.setdefault(entry.group, []).append(entry)

    def cost(self, entry: Entry, model: str, pipeline: str = "1") -> float:
        return costs_of(self.program, entry.path, pipeline)[model]

    def sort(self, group: str) -> None:
        """The program takes the first of those that are equal."""
        self.groups[group].sort(key=lambda e: (self.cost(e, "area"), e.superseded, not e.placed, e.name))

    def save_index(self) -> None:
        def order(group: str) -> tuple[int, str]:
            return math.prod(map(int, re.findall(r"\d+", group))), group

        rows = [
            [e.name, repr(e.q), str(e.distance), str(e.version), "yes" if e.superseded else "no", e.found_by]
            for group in sorted(self.groups, key=order)
            for e in self.groups[group]
        ]
        pending = ROOT / ".index.tsv"
        pending.write_text("".join("\t".join(row) + "\n" for row in [COLUMNS, *rows]))
        pending.replace(CATALOG / "index.tsv")
