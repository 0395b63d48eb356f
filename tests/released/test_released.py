"""The second promise: what a release stored still opens, whole. Each folder here was written by the commit it names."""

import hashlib
import json
import shutil
from pathlib import Path

import pytest
from harness import axmed, axmed_json


@pytest.fixture(params=["879a0f4", "233f0aa", "921768b"])
def stored(request):
    return Path(__file__).with_name(request.param)


def test_networks_and_technologies_give_every_key_as_before(stored):
    for name, before in json.loads((stored / "analyses.json").read_text()).items():
        now = axmed_json("analyze", stored / name, "--tech", stored / "technology.json")
        assert before.pop("cost").items() <= now["cost"].items(), name
        assert before.items() <= now.items(), name


@pytest.mark.parametrize(
    "name, flags, runs",
    [
        ("sweep", "--inputs 7 --points 3 --repeats 2 --cold", 6),
        ("window-sweep", "--window 3x3 --points 2 --repeats 1", 2),
    ],
)
def test_half_a_sweep_is_finished_and_its_runs_are_kept(stored, name, flags, runs):
    folder = Path(shutil.copytree(stored / name, name))
    before = {path: path.read_bytes() for path in folder.iterdir()}
    assert len(before) == 1 + runs // 2 and axmed_json("front", folder)
    axmed("sweep", *flags.split(), "--evaluations", 3000, "-o", folder)
    assert len(list(folder.iterdir())) == 1 + runs
    assert all(path.read_bytes() == content for path, content in before.items())


def test_every_catalogue_name_keeps_its_network(stored):
    """A release's list has the names that were new in it."""
    for line in (stored / "catalog.txt").read_text().splitlines():
        name, digest = line.split()
        text = axmed("convert", f"catalog:{name}", "-o", "-").stdout
        assert hashlib.sha256(text.encode()).hexdigest().startswith(digest), name
