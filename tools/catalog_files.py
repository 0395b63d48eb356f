"""The catalogue on disk: a file for each network, and index.tsv with its Q, distance and command."""

import csv
import json
import subprocess
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parent.parent
CATALOG = ROOT / "catalog"
COLUMNS = ["name", "q", "distance", "found_by"]

Analysis = dict[str, Any]


def axmed_json(program: Path, *arguments: object, allowed: tuple[int, ...] = (0,)) -> Any:
    """Runs axmed with --json, and returns what it printed."""
    command = [str(program), *map(str, arguments), "--json"]
    done = subprocess.run(command, capture_output=True, text=True, check=False)
    if done.returncode not in allowed:
        raise RuntimeError(f"{' '.join(command)} failed: {done.stderr}")
    return json.loads(done.stdout)


def group_of(analysis: Analysis) -> str:
    window = analysis.get("window")
    return f"w{window['width']}x{window['height']}" if window else f"m{analysis['inputs']}"


def name_for(analysis: Analysis, text: bytes) -> str:
    """The name ends in the FNV-1a hash of the file, so that it cannot come to stand for another network."""
    digest = 0x811C9DC5
    for byte in text:
        digest = ((digest ^ byte) * 0x01000193) & 0xFFFFFFFF
    kind = "exact" if analysis["exact"] else f"d{max(analysis['d_left'], analysis['d_right'])}"
    return f"{group_of(analysis)}-{analysis['cost']['cas']}cas-{kind}-{digest >> 12:05x}"


@dataclass
class Entry:
    name: str
    found_by: str
    analysis: Analysis

    @cached_property
    def group(self) -> str:
        return group_of(self.analysis)

    @property
    def path(self) -> Path:
        return CATALOG / self.group / (self.name + (".json" if "window" in self.analysis else ".cha"))

    @property
    def distance(self) -> int:
        return int(max(self.analysis["d_left"], self.analysis["d_right"]))


def load(program: Path) -> list[Entry]:
    """Reads the files, not the program's own copy, which may be older."""
    with (CATALOG / "index.tsv").open(newline="") as index:
        rows = list(csv.DictReader(index, delimiter="\t"))
    paths = {path.stem: path for path in CATALOG.glob("*/*")}
    return [Entry(row["name"], row["found_by"], axmed_json(program, "analyze", paths[row["name"]])) for row in rows]


def save_index(entries: list[Entry]) -> None:
    def order(entry: Entry) -> tuple[int, str, float, str]:
        return entry.analysis["inputs"], entry.group, entry.analysis["cost"]["area"], entry.name

    rows = [[e.name, repr(e.analysis["q"]), str(e.distance), e.found_by] for e in sorted(entries, key=order)]
    pending = ROOT / ".index.tsv"
    pending.write_text("".join("\t".join(row) + "\n" for row in [COLUMNS, *rows]))
    pending.replace(CATALOG / "index.tsv")
