"""The report, in headless Chromium."""

import html
import json
import os
import re
import shlex
import shutil
from pathlib import Path

import pytest
from harness import PHOTOS, TANGLE, axmed, axmed_json, run, write

ODD_NAME = "<img src=x onerror=document.title='broken'> & \"q\""
PROBE = """<script>
addEventListener("load", () => {
  const column = () => [...document.querySelectorAll("#networks tbody tr")].map(row => +row.cells[2].dataset.value);
  const heading = document.querySelectorAll("#networks th")[2];
  heading.click();
  const up = column();
  heading.click();
  document.body.dataset.probe = JSON.stringify({
    up, down: column(), title: document.title, width: innerWidth,
    overflow: document.documentElement.scrollWidth - document.documentElement.clientWidth,
    names: [...document.querySelectorAll("h2")].map(h => h.textContent),
    commands: [...document.querySelectorAll("pre")].map(p => p.textContent),
    points: document.querySelectorAll(".plot circle").length,
    diagrams: document.querySelectorAll("section svg").length,
    images: [...document.images].map(image => image.naturalWidth),
    loads: performance.getEntriesByType("resource").length});
});
</script>"""


def probe(width):
    write("probe.html", Path("report.html").read_text() + PROBE)
    page = run(
        "chromium",
        "--headless",
        "--disable-gpu",
        "--disable-quic",
        "--no-first-run",
        "--disable-sync",
        "--disable-background-networking",
        "--disable-component-update",
        f"--user-data-dir={Path.cwd()}/profile",
        *["--no-sandbox"] * (os.geteuid() == 0),
        f"--window-size={width},900",
        "--dump-dom",
        Path("probe.html").resolve().as_uri(),
    ).stdout
    return json.loads(html.unescape(re.search(r'data-probe="([^"]*)"', page).group(1)))


@pytest.mark.parametrize("width", [1280, 400])
def test_the_page_sorts_fits_and_keeps_names_as_text(width):
    shutil.copy(PHOTOS / "camera.png", ODD_NAME + ".png")
    write(ODD_NAME + ".cha", TANGLE)
    count = axmed_json(
        "report",
        ODD_NAME + ".cha",
        "--window",
        "5x5",
        "--max-q",
        0.1,
        "--images",
        ODD_NAME + ".png",
        "-o",
        "report.html",
    )["networks"]
    seen = probe(width)
    assert count > 2 and seen["points"] == seen["diagrams"] == len(seen["up"]) == count
    assert seen["up"] == sorted(seen["up"]) == seen["down"][::-1] and seen["up"][0] == 0
    assert seen["images"] == [112] * 3 * count and seen["loads"] == 0 and seen["overflow"] <= 0
    assert seen["title"] == "Median networks" and seen["names"][0] == ODD_NAME
    axmed(*shlex.split(seen["commands"][0])[1:])
