"""`design --optimal`, `verify`, and the marks that rest on catalog/bounds.tsv."""

import itertools
import signal
import subprocess
import time
from pathlib import Path

import pytest
from harness import AXMED, ROOT, TANGLE, axmed, axmed_json, function_of, write

RECORDED = [line.split("\t") for line in (ROOT / "catalog/bounds.tsv").read_text().splitlines()]
EXACT = {5: 7, 7: 13}


def prove(*flags, **options):
    return axmed_json("design", *flags, "--optimal", "-o", "best.cha", **options)


@pytest.mark.parametrize("inputs", EXACT)
@pytest.mark.parametrize("fan_out", ["no", "yes"])
def test_the_whole_front_is_proved_checked_and_recorded(inputs, fan_out):
    model = ["--inputs", inputs, *["--fan-out"] * (fan_out == "yes")]
    proved = []
    for goal in [("--max-cost", k) for k in range(EXACT[inputs])] + [("--max-distance", d) for d in range(inputs // 2)]:
        found = prove(*model, *goal)
        bound = found["lower_bound"]
        assert found["optimal"] and ("with or without" in found["optimal_among"]) == (fan_out == "yes")
        if goal[0] == "--max-cost":
            assert bound["q"] == pytest.approx(found["q"]) and found["cost"]["cas"] <= bound["comparators"] == goal[1]
            proved.append([str(goal[1]), "any", "{}/{}".format(*bound["q_fraction"])])
        else:
            assert max(found["d_left"], found["d_right"]) <= goal[1]
            proved.append([str(found["cost"]["cas"] - 1), str(bound["distance"]), "any"])
    assert proved == [row[3:] for row in RECORDED if row[:3] == [str(inputs), str(inputs // 2 + 1), fan_out]]


def test_a_certificate_is_checked_again_and_a_damaged_one_is_rejected():
    found = prove("--inputs", 9, "--cost", "cas", "--max-distance", 1, "--certificate", "proof.txt")
    assert found["optimal"] and found["cost"]["cas"] == 12
    assert axmed_json("verify", "proof.txt") == found["lower_bound"]
    write("false.txt", Path("proof.txt").read_text().replace("comparators 11", "comparators 12"))
    assert "false.txt:3:" in axmed("verify", "false.txt", status=2).stderr


def test_any_rank_and_a_limit_on_q():
    found = prove("--inputs", 6, "--rank", 2, "--max-q", 0.25, "--cold")
    select = function_of("best.cha")
    squares = [(select(order) - 1) ** 2 for order in itertools.permutations(range(6))]
    assert found["optimal"] and sum(squares) / len(squares) == pytest.approx(found["q"]) and found["q"] <= 0.25
    assert prove("--inputs", 6, "--rank", 2, "--max-cost", found["cost"]["cas"] - 1)["q"] > 0.25


def test_the_exhaustive_search_improves_on_a_poor_start():
    """A bare wire gives the annealing nothing to work on."""
    write("wire.cha", "{7,1,0,1,2,2,0}(1)")
    found = [prove("--from", "wire.cha", "--exact", "--threads", threads) for threads in (1, 3)]
    assert found[0]["optimal"] and found[0]["exact"] and found[0]["cost"]["cas"] == 13
    assert found[1]["lower_bound"] == found[0]["lower_bound"]


def test_an_exact_network_is_optimal_only_with_the_fewest_comparators():
    write("bubble.json", "[[0,1],[1,2],[2,3],[3,4],[0,1],[1,2],[2,3],[0,1],[1,2]]")
    found = prove("--from", "bubble.json", "--max-cost", 9)
    assert found["optimal"] and found["exact"] and found["cost"]["cas"] == 7 == found["lower_bound"]["comparators"] + 1


@pytest.mark.parametrize("limit, comparators", [(0.4, 5), (0.39999999, 6)])
def test_a_limit_on_q_is_kept_to_the_last_digit(limit, comparators):
    found = prove("--inputs", 5, "--max-q", limit)
    assert found["optimal"] and found["cost"]["cas"] == comparators


def test_a_goal_that_cannot_be_met_is_proved_so():
    found = prove("--inputs", 7, "--max-cost", 5, "--max-distance", 1, status=1)
    assert not found["optimal"] and found["search"]["stop"] == "impossible"
    assert (found["lower_bound"]["comparators"], found["lower_bound"]["distance"]) == (5, 1)


@pytest.mark.parametrize("limit, stop", [(["--time", 1], "budget"), (["--memory", 2], "memory")])
def test_a_search_that_runs_out_claims_only_its_lower_bound(limit, stop):
    flags = ["design", "--inputs", 9, "--max-cost", 16, "--optimal", *limit, "-o", "a.cha"]
    found = axmed_json(*flags, "--certificate", "proof.txt")
    assert not found["optimal"] and found["search"]["stop"] == stop and found["lower_bound"]["q"] < found["q"]
    assert axmed_json("verify", "proof.txt") == found["lower_bound"]
    assert "optimal" not in axmed(*flags).stdout.lower()


def test_an_interrupt_keeps_the_best_network():
    flags = "design --inputs 13 --max-cost 25 --optimal -o a.cha".split()
    with subprocess.Popen([AXMED, *flags], stdout=subprocess.PIPE, text=True) as running:
        time.sleep(1)
        running.send_signal(signal.SIGINT)
        assert "the proof was interrupted" in running.communicate()[0]
    assert axmed_json("analyze", "a.cha")["cost"]["cas"] <= 25


@pytest.mark.parametrize(
    "flags, named",
    [
        ("--window 3x3 --optimal", "--inputs"),
        ("--inputs 16 --rank 8 --optimal", "15 inputs"),
        ("--inputs 5 --optimal --cost area", "--cost"),
        ("--inputs 5 --optimal --max-latency 9", "--max-latency"),
        ("--inputs 5 --optimal --method cgp", "--method"),
        ("--inputs 5 --optimal --evaluations 9", "--evaluations"),
        ("--inputs 9 --optimal --images builtin:leaves", "--images"),
        ("--from tangle.cha --optimal", "--fan-out"),
        ("--inputs 5 --optimal --certificate a.cha", "one file"),
        ("--inputs 5 --fan-out", "--optimal"),
        ("--inputs 5 --memory 9", "--optimal"),
    ],
)
def test_what_cannot_be_proved_is_refused_by_name(flags, named):
    write("tangle.cha", TANGLE)
    assert named in axmed("design", *flags.split(), "--max-cost", 5, "-o", "a.cha", status=2).stderr


def test_only_what_a_bound_proves_is_marked():
    least = {
        int(row[3]): int(row[5].split("/")[0]) for row in RECORDED if row[:3] == ["9", "5", "no"] and row[4] == "any"
    }
    entries = axmed_json("catalog", "--inputs", 9, "--superseded")
    for entry in entries:
        is_least = round(entry["q"] * 252) == least.get(entry["cost"]["cas"])
        assert ("q" in entry["optimal_for"]) == is_least and entry["optimal"] == bool(entry["optimal_for"])
    assert {entry["cost"]["cas"] for entry in entries if entry["optimal"]} == set(range(20)) - {1}
    assert not any(entry["optimal"] for entry in axmed_json("catalog", "--inputs", 25, "--cost", "cas", "--front"))
    assert not any(entry["optimal"] for entry in axmed_json("catalog", "--window", "3x3"))
    assert not axmed_json("design", "--inputs", 9, "--exact", "--evaluations", 10, "-o", "a.cha")["optimal"]

    axmed("generate", "mom", 3, 3, "-o", "mom.cha")
    assert "Proved optimal among networks" in axmed("analyze", "mom.cha").stdout
    assert not axmed_json("analyze", "mom.cha", "--rank", 4)["optimal"]
    assert not axmed_json("analyze", "mom.cha", "--engine", "sample")["optimal"]
    axmed("report", "mom.cha", "-o", "page.html")
    assert "Proved optimal among networks" in Path("page.html").read_text()
