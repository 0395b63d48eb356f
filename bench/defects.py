#!/usr/bin/python3
"""Quality against area for the rules that mend defects, for docs/defects.md."""

import contextlib
import tempfile
from pathlib import Path

from build import CELLS
from pages import axmed, finish, judge, need, put_table
from pictures import BUILD, TEST, TRAINING, filter_flags

NOISE = ["--noise", "sensor", "--levels", "1%"]
SMALL = [*BUILD, "--window", "3x3", "--save-network", "net.json"]


def row_for(name: str, *flags: object) -> list[object]:
    built = axmed(*SMALL, *flags)["chosen"]
    score = axmed("evaluate", "net.json", "--images", *TEST, *NOISE, *filter_flags(built["flags"]))[0]
    shares = [f"{score[key]:.1%}" for key in ("defects_mended", "good_changed")]
    bits = built["flags"][built["flags"].index("--keep-bits") + 1] if "--keep-bits" in built["flags"] else 8
    return [
        name,
        built.get("threshold", "none"),
        bits,
        f"{score['psnr_vs_clean']:.2f}",
        *shares,
        f"{built['area']:.0f}",
    ]


def training_psnr(threshold: int) -> float:
    return float(
        axmed("evaluate", "net.json", "--images", *TRAINING, *NOISE, "--threshold", threshold)[0]["psnr_vs_clean"]
    )


def main() -> None:
    need(Path(CELLS[1]))
    with tempfile.TemporaryDirectory() as folder, contextlib.chdir(folder):
        assert axmed("generate", "clamp", 1, "--window", "3x3", "-o", "net.json")["cost"]["cas"] <= 9
        exact = axmed(*SMALL, "--width", 12)["chosen"]["area"]
        clamped = axmed(*SMALL, "--width", 12, "--clamp", 1, "--threshold", 320)["chosen"]["area"]
        judge("12 bits: K = 1 with a threshold, over the exact median", clamped / exact, 1)
        rows = []
        for k in (4, 3, 2, 1):
            name = "The median" if k == 4 else f"Clamp {k}"
            rows.append(row_for(name, "--clamp", k))
            rows.append(row_for(name, "--clamp", k, "--threshold", max(range(5, 80, 5), key=training_psnr)))
        for asked in (34, 36, 37):
            for more in (("--no-threshold",), ()):
                rows.append(row_for(f"`--min-psnr {asked}`", "--images", *TRAINING, *NOISE, "--min-psnr", asked, *more))
        heading = ["Network", "Threshold", "Its bits", "PSNR dB", "Defects mended", "Good pixels changed", "µm²"]
        put_table("defects.md", "defects", heading, rows)
    finish()


if __name__ == "__main__":
    main()
