import os
from collections import Counter

import pytest

# `make quick` runs one case in this many of each test function.
QUICK_STRIDE = 8


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def pytest_collection_modifyitems(config, items):
    if not os.environ.get("AXMED_QUICK"):
        return
    seen = Counter()
    kept, left_out = [], []
    for item in items:
        (left_out if seen[item.function] % QUICK_STRIDE else kept).append(item)
        seen[item.function] += 1
    items[:] = kept
    config.hook.pytest_deselected(items=left_out)
