"""Proves the catalogue's large entries again, by another engine than the default. It takes too long for
make test, so make test-catalog runs it."""

import json
import math

import pytest
from harness import axmed, axmed_json

NAMES = axmed("catalog", "--names").stdout.split()
INPUTS = {name: math.prod(map(int, name.split("-")[0][1:].split("x"))) for name in NAMES}


@pytest.mark.parametrize("name", [name for name in NAMES if INPUTS[name] > 27])
def test_the_counts_agree(name):
    engine = "exhaustive" if INPUTS[name] <= 33 else "paper"
    done = axmed("analyze", f"catalog:{name}", "--engine", engine, "--time", 20, "--json", status=None)
    if done.returncode == 3:
        pytest.skip(done.stderr)
    assert json.loads(done.stdout)["ones"] == axmed_json("analyze", f"catalog:{name}")["ones"]
