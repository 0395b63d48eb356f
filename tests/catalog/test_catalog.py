import shutil
from pathlib import Path

import pytest
from harness import PHOTOS, axmed, axmed_json


def assert_found_again(entry):
    suffix = ".json" if "window" in entry else ".cha"
    axmed(*entry["found_by"].split()[1:], "-o", "again" + suffix)
    axmed("convert", entry["source"], "-o", "kept" + suffix)
    assert Path("again" + suffix).read_text() == Path("kept" + suffix).read_text(), entry["name"]


@pytest.mark.parametrize(
    "size, flag",
    [
        (["--inputs", 13], "--cold"),
        (["--inputs", 19], "--from"),
        (["--inputs", 9], "--pipeline"),
        (["--window", "3x3"], "--window"),
        (["--window", "11x1"], "--exact"),
    ],
    ids=str,
)
def test_entries_are_found_again_by_their_commands(size, flag):
    """If this fails after a change to the search, raise search_version, and add entries with the new one."""
    version = axmed_json("design", "--inputs", 3, "--exact", "--evaluations", 1, "-o", "a.cha")["search"]["version"]
    entries = [
        entry
        for entry in axmed_json("catalog", *size, "--superseded")
        if entry["search_version"] == version and flag in entry["found_by"].split()
    ]
    assert_found_again(entries[len(entries) // 2])


def test_a_placed_entry_is_found_again_and_preferred_to_its_equal():
    listed = axmed_json("catalog", "--inputs", 9)
    placed = [entry for entry in listed if entry["found_by"].startswith("axmed place")]
    assert len(placed) > len(listed) / 2
    entry = placed[len(placed) // 2]
    parent = entry["found_by"].split()[-1]
    assert parent not in [other["source"] for other in listed]
    plain = axmed_json("analyze", parent)
    assert (plain["ones"], plain["cost"]) == (entry["ones"], entry["cost"])
    for word in entry["found_by"].split():
        if word.endswith(".png"):
            shutil.copy(PHOTOS / word, word)
    assert_found_again(entry)


@pytest.mark.parametrize("cost", ["area", "published", "cas", "ops"])
@pytest.mark.parametrize("pipeline", [1, 3])
def test_only_what_is_beaten_is_left_out(cost, pipeline):
    query = ["catalog", "--inputs", 17, "--cost", cost, "--pipeline", pipeline]
    listed, everything = axmed_json(*query), axmed_json(*query, "--superseded")
    assert len(listed) < len(everything) == axmed("catalog", "--names").stdout.count("m17-")
    for entry in everything:
        assert any(other["cost"][cost] <= entry["cost"][cost] and other["q"] <= entry["q"] for other in listed)
