#!/usr/bin/python3
"""Writes docs/images.md's table and picture: the published image study, on scikit-image's CC0 photographs."""

import tempfile
from pathlib import Path

import matplotlib.pyplot as plt
import skimage.io
import skimage.util
from pages import DOCS, axmed, cheapest, published, published_rows, put_table

FOLDER = Path(skimage.__file__).parent / "data"
PHOTOGRAPHS = [FOLDER / f"{name}.png" for name in ("camera", "chelsea", "coffee", "brick", "grass", "gravel")]
PUBLISHED = ["s_9_1", "s_9_6", "mom9_v2", "s_9_9", "s_25_1", "s_25_7", "s_25_9", "mom25_v2", "s_25_10"]


def study() -> None:
    sizes = {row["name"]: (row["inputs"], row["size"]) for row in published_rows()}
    nets: list[object] = []
    for name in PUBLISHED:
        nets.append(published(name))
        if not name.endswith("_1"):
            inputs, size = sizes[name]
            nets.append(
                axmed("catalog", "--inputs", inputs, "--max-cost", size, "--cost", "published", "--front")[-1]["source"]
            )
    nets += [cheapest("--window", "5x5", "--max-q", q)["source"] for q in (0.02, 0.85)]
    rows = []
    for net, result in zip(nets, axmed("evaluate", *nets, "--images", *PHOTOGRAPHS)):
        right = next(row for row in result["rank_errors"] if row["error"] == 0)
        rows.append(
            [
                f"`{result['name']}`",
                axmed("analyze", net)["cost"]["published"],
                f"{result['q']:.3g}",
                f"{result['ssim_vs_exact']:.4f}",
                f"{result['ssim_vs_clean']:.4f}",
                f"{result['psnr_vs_clean']:.2f}",
                f"{right['seen']:.3f}",
                f"{right['proved']:.3f}",
            ]
        )
    heading = [
        "Network",
        "Size",
        "Q",
        "SSIM vs exact",
        "SSIM vs clean",
        "PSNR vs clean",
        "Right, seen",
        "Right, proved",
    ]
    put_table("images.md", "study", heading, rows)


def picture() -> None:
    clean = skimage.io.imread(PHOTOGRAPHS[0])[90:250, 190:350]
    noisy = skimage.util.img_as_ubyte(skimage.util.random_noise(clean, "s&p", seed=1, amount=0.15))
    figure, panels = plt.subplots(1, 4, figsize=(11, 3.1), constrained_layout=True)
    shown = [("15% salt and pepper", noisy)]
    with tempfile.TemporaryDirectory() as folder:
        skimage.io.imsave(f"{folder}/noisy.png", noisy)
        for q in (0, 0.02, 0.85):
            entry = cheapest("--window", "5x5", "--max-q", q, "--cost", "cas")
            axmed("filter", entry["source"], f"{folder}/noisy.png", "-o", f"{folder}/out.png")
            shown.append(
                (f"5×5, {entry['cost']['cas']} CAS, Q {entry['q']:.2g}", skimage.io.imread(f"{folder}/out.png"))
            )
    for panel, (title, pixels) in zip(panels, shown):
        panel.imshow(pixels, cmap="gray", vmin=0, vmax=255, interpolation="nearest")
        panel.set_title(title)
        panel.axis("off")
    figure.savefig(DOCS / "filtered.png", dpi=80, metadata={"Software": None})


if __name__ == "__main__":
    study()
    picture()
