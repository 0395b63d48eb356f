#!/usr/bin/python3
"""Circuits built for four photographs and scored on five others, for docs/pictures.md."""

import contextlib
import tempfile
import time
from pathlib import Path
from typing import Any

from build import CELLS, how
from pages import PHOTOS, axmed, cheapest, finish, judge, need, put_table

TRAINING = [PHOTOS / name for name in "camera.png chelsea.png coffee.png brick.png".split()]
TEST = [PHOTOS / name for name in "astronaut.png coins.png ihc.png motorcycle_left.png rocket.jpg".split()]
BUILD = ["build", "--clock", "1ns", *CELLS, "-o", "median.v"]


def filter_flags(flags: list[str]) -> list[str]:
    """Those of a circuit's flags that change its pixels."""
    return [word for pair in zip(flags, flags[1:]) if pair[0] in ("--keep-bits", "--threshold") for word in pair]


def psnr(net: str, level: str, flags: list[str]) -> float:
    return float(axmed("evaluate", net, "--images", *TEST, "--levels", level, *filter_flags(flags))[0]["psnr_vs_clean"])


def cells_of(circuit: Any, decibels: float) -> list[object]:
    return [f"{decibels:.2f}", f"{circuit['area']:.0f}", f"{circuit['energy_pj']:.2f}", how(circuit)]


def rows_for(level: str, goals: list[tuple[object, float | None, float]]) -> list[list[object]]:
    """A goal is what is asked on the training photographs; and on the others, the least PSNR and the most area."""
    exact = psnr(cheapest("--window", "3x3", "--exact")["source"], level, [])
    rows = []
    for asked, least_psnr, most_area in goals:
        start = time.monotonic()
        data = ["--window", "3x3", "--images", *TRAINING, "--levels", level]
        result = axmed(*BUILD, *data, "--min-psnr", asked, "--save-network", "net.json")
        seconds = time.monotonic() - start
        decibels = psnr("net.json", level, result["chosen"]["flags"])
        rows.append([level, asked, *cells_of(result["chosen"], decibels), f"{seconds:.0f}"])
        judge(f"{level}, {asked}: dB", decibels, least_psnr or exact, more_is_better=True)
        judge(f"{level}, {asked}: area", result["chosen"]["area"], most_area)
        judge(f"{level}, {asked}: seconds", seconds, 120)
    return [[level, "The exact median", *cells_of(result["best_exact"], exact), ""], *rows]


def main() -> None:
    need(Path(CELLS[1]))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        rows = rows_for("1%", [("exact", None, 600), (38.3, 37.5, 1700)])
        rows += rows_for("5%", [("exact", None, 1100), (34, 32.6, 1700)])
        put_table(
            "pictures.md", "trained", ["Noise", "`--min-psnr`", "PSNR dB", "µm²", "pJ", "Built as", "Seconds"], rows
        )
        result = axmed("build", "--window", "5x5", "--clock", "1.1ns", "--max-error", 2, *CELLS, "-o", "median.v")
        judge("5x5 within 2, area", result["chosen"]["area"], 6070.5)
        circuits = [result["best_exact"], result["chosen"]]
        rows = [[each["max_error"], f"{each['area']:.0f}", f"{each['energy_pj']:.1f}", how(each)] for each in circuits]
        put_table("pictures.md", "bits", ["Error of at most", "µm²", "pJ", "Built as"], rows)
    finish()


if __name__ == "__main__":
    main()
