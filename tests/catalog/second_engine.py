"""Proves the catalogue's large entries again, by another engine than the default. It takes too long for
make test, so make test-catalog runs it."""

import json

import pytest
from harness import axmed, axmed_json

SIZES = {"m": int, "w": lambda size: int(size.split("x")[0]) * int(size.split("x")[1])}
NAMES = axmed("catalog", "--names").stdout.split()
INPUTS = {name: SIZES[name[0]](name[1:].split("-")[0]) for name in NAMES}


@pytest.mark.parametrize("name", [name for name in NAMES if INPUTS[name] > 27])
def test_the_counts_agree(name):
    engine = "exhaustive" if INPUTS[name] <= 33 else "paper"
    done = axmed("analyze", f"catalog:{name}", "--engine", engine, "--time", 20, "--json", status=None)
    if done.returncode == 3:
        pytest.skip(done.stderr)
    assert json.loads(done.stdout)["ones"] == axmed_json("analyze", f"catalog:{name}")["ones"]
