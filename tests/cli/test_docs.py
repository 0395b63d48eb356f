"""Runs the examples: every ```sh block of the README and the docs, and the one at the end of each --help."""

import os
import re
import shutil
from pathlib import Path

import pytest
from harness import ABSENT, AXMED, PHOTOS, ROOT, axmed, has, run
from skimage import io
from test_commands import COMMANDS

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
# Searches get a moment in place of their default budget.
PRELUDE = """set -euo pipefail
axmed() {
  case "$*" in
    *--time*|*--evaluations*|*--optimal*) "$AXMED" "$@" ;;
    design*|sweep*|*--min-psnr*) "$AXMED" "$@" --evaluations 20000 ;;
    *) "$AXMED" "$@" ;;
  esac
}
"""


def run_script(script):
    if not has("BuDDy"):
        script = script.replace("--engine paper", "--engine exhaustive")
    if "nextpnr-ice40" in ABSENT:
        script = re.sub(r"(?m)^nextpnr.*|--target ice40", "", script)
    shutil.copy(PHOTOS / "camera.png", "photo.png")
    io.imsave("grey.png", io.imread(PHOTOS / "camera.png")[100:140, 200:264])
    raw = io.imread(PHOTOS / "camera.png")[100:132, 200:248].astype(">u2") * 16
    Path("raw.pgm").write_bytes(b"P5 48 32 4095\n" + raw.astype(">u2").tobytes())
    run("bash", "-c", PRELUDE + script, env={**os.environ, "AXMED": AXMED})


@pytest.mark.parametrize("page", [page for page in PAGES if "```sh" in page.read_text()], ids=lambda page: page.name)
def test_the_commands_of_a_page_run(page):
    run_script("\n".join(re.findall(r"```sh\n(.*?)```", page.read_text(), re.S)))


def test_the_examples_in_help_run():
    run_script("\n".join(axmed(*command.split(), "--help").stdout.split("Example:")[-1] for command in COMMANDS))
    assert Path("report.html").exists()


def test_links_and_catalogue_names_lead_somewhere():
    names = axmed("catalog", "--names").stdout.split()
    for page in PAGES:
        for target in re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text()):
            assert (page.parent / target).exists(), (page, target)
        assert set(re.findall(r"\b[mw][\dx]+-\d+cas-\w+-\w{5}\b", page.read_text())) <= set(names), page
