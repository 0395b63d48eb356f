"""The Python package, installed each way in a fresh environment outside the checkout."""

import os
import shutil
import sys
from pathlib import Path

from harness import ROOT, run

USE = """
import axmed, numpy
net = axmed.design(inputs=9, max_distance=1, time=0.2).network
assert axmed.analyze(net).d_left <= 1 and "module" in axmed.export(net, "verilog", width=12)
assert axmed.median_filter(numpy.array([1.0, 9, 2, 3]), 3).tolist() == [1, 2, 3, 3]
print(axmed.__file__)
"""


def environment(name):
    run(sys.executable, "-m", "venv", "--system-site-packages", name)
    return Path(name, "bin/python").absolute()


def pip(python, command, *words):
    run(python, "-m", "pip", command, "--no-build-isolation", "--no-index", *words)


def install_and_use(name, source):
    python = environment(name)
    pip(python, "install", source)
    assert run(python, "-I", "-c", USE).stdout.startswith(str(Path(name).absolute()))
    return python


def test_from_the_checkout_and_from_a_wheel():
    pip(install_and_use("first", ROOT), "wheel", "--no-deps", ROOT)
    install_and_use("second", next(Path().glob("axmed-*.whl")))


def test_from_a_git_url_with_pip(monkeypatch):
    monkeypatch.delenv("AXMED_BUILD_DIR", raising=False)
    shutil.copytree(ROOT, "origin", ignore=shutil.ignore_patterns(".*", "build", "build-*"))
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy"]):
        run("git", "-C", "origin", *identity, *step)
    install_and_use("third", f"git+file://{os.path.abspath('origin')}")
