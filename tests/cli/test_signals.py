"""A signal that ends the command, or Python, ends their tools too, and leaves no scratch folder."""

import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from harness import AXMED, write

ENDLESS = "module m(output reg y); integer i; always @* for (i = 0; i < 3; i = i * 2) y = 0; endmodule"


def started(*command):
    """The process, and the number of its tool, which would run for an hour."""
    Path("scratch").mkdir()
    Path(
        write(
            "yosys", f"#!/bin/sh\necho $$ > {Path.cwd()}/new; mv {Path.cwd()}/new {Path.cwd()}/pid\nexec sleep 3600\n"
        )
    ).chmod(0o755)
    write("m.v", ENDLESS)
    settings = {"PATH": f"{Path.cwd()}:{os.environ['PATH']}", "TMPDIR": str(Path("scratch").resolve())}
    process = subprocess.Popen(command, env=os.environ | settings)
    while not Path("pid").exists():
        assert process.poll() is None
        time.sleep(0.02)
    return process, int(Path("pid").read_text())


def assert_nothing_is_left(tool):
    assert not Path(f"/proc/{tool}").exists() and not os.listdir("scratch")


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGTERM, signal.SIGINT])
@pytest.mark.parametrize("words", ["check m.v --time 3600", "build --inputs 3 --clock 1MHz --threads 1 -o out.v"])
def test_the_command(words, ending):
    process, tool = started(AXMED, *words.split())
    process.send_signal(ending)
    assert process.wait(60) == 3
    assert_nothing_is_left(tool)


def test_nohup_is_obeyed():
    process, tool = started("nohup", AXMED, "check", "m.v", "--time", "3600")
    process.send_signal(signal.SIGHUP)
    with pytest.raises(subprocess.TimeoutExpired):
        process.wait(0.5)
    process.terminate()
    process.wait(60)
    assert_nothing_is_left(tool)


@pytest.mark.parametrize("ending", [signal.SIGHUP, signal.SIGTERM])
def test_python(ending):
    pytest.importorskip("axmed")
    process, tool = started(sys.executable, "-c", "import axmed; axmed.check('m.v', time=3600)")
    process.send_signal(ending)
    assert process.wait(60) == -ending
    assert_nothing_is_left(tool)
