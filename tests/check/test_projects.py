"""Designs as they are in real projects: whole cores, benches, includes, missing parts and the tools' limits."""

import shlex
import shutil
from pathlib import Path

import pytest
from harness import ROOT, axmed, axmed_json, has, run, write

without_slang = pytest.mark.skipif(has("yosys read_slang"), reason="this Yosys can read the design")


@pytest.fixture(autouse=True)
def projects(tmp_path):
    shutil.copytree(ROOT / "tests/check/projects", tmp_path, dirs_exist_ok=True)


def offered(*arguments):
    said = axmed("check", *arguments, status=2).stderr
    return shlex.split(said[said.index("axmed check") :])[1:]


@pytest.mark.parametrize(
    "file, top, inputs, spoilt",
    [
        ("line_ram.v", "column", "x b c", ("b < c ? c : b", "b < c ? b : c")),
        ("vendor_ram.v", "top", "x b c", ("b < c ? c : b", "b < c ? b : c")),
        ("camera.v", "camera", " ".join(f"p[{i}]" for i in range(9)), (", , , low)", ", low, , )")),
        ("camera.vhd", "camera", "input up1 up2", ("late > wire", "late < wire")),
    ],
)
def test_the_command_that_is_offered_proves_a_core_and_finds_its_fault(file, top, inputs, spoilt):
    command = offered(file, "--top", top)
    assert [name for flag, name in zip(command, command[1:]) if flag == "--input"] == inputs.split()
    assert axmed_json(*command)["exact"] is True
    write(file, Path(file).read_text().replace(*spoilt))
    assert axmed_json(*command, status=1)["replay"]["names"] == inputs.split()


@pytest.mark.parametrize(
    "arguments",
    [
        "with_bench.v --top mid",
        "keyword_port.vhd --top mid",
        "inc_top.v inc_leaf.v --top root",
        "part_of_bus.v --top inner --input w[31:8]",
        "part_of_bus.v --input w[15:8] --input b --input w[31:24]",
        "sorted_columns.v --top merge --sorted lo,hi",
        "camera.v --top camera --input p --output-port result",
    ],
)
def test_what_does_not_matter_does_not_get_in_the_way(arguments):
    assert axmed_json("check", *arguments.split())["exact"] is True


@pytest.mark.parametrize(
    "arguments, status, words",
    [
        ("serial_fsm.v --top serial", 2, ["step depends", "--input", "hi, lo, x"]),
        ("inc_leaf.v --top Leaf", 2, ["are: leaf"]),
        ("keyword_port.vhd --top mud", 2, ["are: pick, mid"]),
        ("with_bench.v", 2, ["with_bench.v:6", "bench, mid"]),
        ("part_of_bus.v --top inner", 1, ["Only 3 of its 5", "w[15:8], w[23:16], w[31:24]"]),
        ("part_of_bus.v --input w[40:9]", 2, ["w[40:9]"]),
        ("part_of_bus.v --input w[31:8] --input b", 2, ["b is given twice"]),
        pytest.param("sv_arrays.sv", 2, ["sv_arrays.sv:4", "limit of yosys", "one by one"], marks=without_slang),
        pytest.param("unpacked_port.sv", 2, ["unpacked_port.sv:1", "limit of yosys", "slang"], marks=without_slang),
        ("loop_bound.v", 2, ["limit of yosys", "localparam"]),
        ("mixed_top.v", 2, ["module core", "other language"]),
        ("mixed_top.v vector_le.vhd", 2, ["limit of the tools", "--out=verilog"]),
        ("sorted_columns.v", 1, ["Wrong"]),
        ("sorted_columns.v --sorted hi,lo", 1, ["To replay"]),
        ("sorted_columns.v --sorted lo,m", 2, ["names m"]),
        ("board_header.c --call mid(v) --inputs 3", 2, ["pins.h", "-- -IDIR", "analyze --lines"]),
        ("needs_header.c --call mid(v) --inputs 3 -- -include string.h", 0, ["No error found"]),
    ],
)
def test_the_answer_is_in_the_users_own_words(arguments, status, words):
    done = axmed("check", *arguments.split(), status=status)
    said = done.stdout + done.stderr
    assert all(word in said for word in words) and "given_" not in said and "from_vhdl" not in said, said


def test_a_comparison_of_plain_vectors_is_proved_or_named_as_a_limit_of_an_older_ghdl():
    done = axmed("check", "vector_le.vhd", status=None)
    said = done.stdout + done.stderr
    if run("ghdl", "--version").stdout.startswith("GHDL 2."):
        assert done.returncode == 2 and all(words in said for words in ("ghdl 2.", "limit of ghdl", "unsigned(a)"))
    else:
        assert done.returncode == 0 and "Proved exact" in said
    assert "given_" not in said and "from_vhdl" not in said


def test_two_modules_of_one_name_are_not_chosen_between():
    write("other.v", Path("inc_leaf.v").read_text().replace("a < b ?", "a > b ?"))
    assert "leaf" in axmed("check", "inc_top.v", "other.v", "--top", "root", status=2).stderr


def test_a_file_that_ghdl_cannot_parse_is_left_out_unless_it_might_count():
    write("bench.vhd", "entity bench is end; architecture a of bench is begin what ? end;")
    assert axmed_json("check", "keyword_port.vhd", "bench.vhd", "--top", "mid")["exact"] is True
    write("bench.vhd", "architecture b of pick is begin what ? end;")
    assert "bench.vhd" in axmed("check", "keyword_port.vhd", "bench.vhd", "--top", "mid", status=2).stderr
