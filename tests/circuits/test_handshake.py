"""The core's handshake, proved by ABC's reachability for all time and any stalls, at a small frame."""

import json
from pathlib import Path

import pytest
from harness import ROOT, axmed, run, write
from video import replace_memory

CENTRE = dict(format="axmed-sliding", version=1, width=3, height=3, nodes=[[[1, 1], [1, 1]]], output=[3, 0])

# The memory is replaced by a model whose output is anything at all, except in the clock after a read.
MACRO = ["--pipeline", "none", "--memory-module", "--memory"]


def verdict(flags, line=3, lines=3, pixels=1, edit=("", "")):
    frame = ["--frame", f"{line * pixels}x{lines}", "--pixels", pixels, "--width", 1]
    axmed("export", write("n.json", json.dumps(CENTRE)), "--format", "stream", *frame, *flags, "-o", "core.v")
    assert edit[0] in Path("core.v").read_text()
    write("core.v", Path("core.v").read_text().replace(*edit))
    if "--memory-module" in flags:
        replace_memory("core.v", checks=False)
    write("handshake.v", (ROOT / "tests/circuits/handshake.v").read_text())
    # The core's registers and memory start with any values.
    script = (
        f"read_verilog {'-DRUNTIME_SIZE' * ('--runtime-size' in flags)} core.v handshake.v; "
        f"chparam -set LINE {line} -set LINES {lines} -set PIXELS {pixels} handshake; hierarchy -top handshake; proc; "
        "flatten; memory -nordff; techmap; opt_expr; dffunmap; setundef -anyseq; aigmap; opt_clean; "
        "write_aiger -zinit model.aig"
    )
    run("yosys", "-q", "-p", script)
    return run("yosys-abc", "-c", "read model.aig; strash; scorr; &get; &reachy -F 1000 -T 100").stdout


@pytest.mark.parametrize(
    "flags, size",
    [
        ([], {}),
        (["--border", "copy", "--pipeline", "none"], {}),
        (["--line-gap", "--line-sync"], {}),
        (["--runtime-size"], dict(line=2, pixels=2)),
        ([*MACRO, "two-port"], {}),
        pytest.param([*MACRO, "single-port"], dict(line=5), marks=pytest.mark.slow),
        pytest.param([*MACRO, "single-port", "--memory-rotate"], dict(line=4), marks=pytest.mark.slow),
    ],
    ids=str,
)
def test_no_beat_is_lost_or_made_up_and_the_output_holds(flags, size):
    assert "proved unreachable" in verdict(flags, **size)


@pytest.mark.parametrize(
    "edit",
    [
        ("spare_valid ? spare_data :", ""),
        ("~out_valid | m_axis_tready", "1'b1"),
        ("spare_valid | result_valid", "result_valid"),
    ],
    ids=str,
)
def test_a_broken_handshake_is_refuted(edit):
    assert "was asserted" in verdict([], edit=edit)
