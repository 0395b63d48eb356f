"""Specks and flat PSNR, and designs within their limits, judged by NumPy on a photograph that they never saw."""

import json
from pathlib import Path

import numpy
import pytest
from defects import generated
from harness import PHOTOS, axmed, axmed_json
from scipy import ndimage
from simulators import icarus
from skimage import io

TRAINING = ["--images", PHOTOS / "camera.png", PHOTOS / "chelsea.png"]
QUICK = ["--evaluations", "2e4", "--threads", 2, "--clock", "20ns", "--save-network", "n.json", "-o", "m.v"]


def looks_of(clean, output, step=16, white=255):
    """The specks per megapixel, and the flat PSNR."""
    low, high = (each(clean, 3, mode="nearest") for each in (ndimage.minimum_filter, ndimage.maximum_filter))
    specks = 1e6 * numpy.mean((output < low - step) | (output > high + step))
    return specks, 10 * numpy.log10(white**2 / numpy.mean((output - clean)[high - low <= step] ** 2))


def filter_flags(circuit):
    flags = circuit["flags"]
    return [w for pair in zip(flags, flags[1:]) if pair[0] in ("--keep-bits", "--threshold", "--replace") for w in pair]


def judged(flags, level, extreme):
    """The looks of n.json and of SciPy's median, away from the borders."""
    # Specks are rare, so the photograph is repeated to make two megapixels.
    clean = numpy.pad(io.imread(PHOTOS / "coins.png"), 550, "symmetric").astype(float)
    draw = numpy.random.default_rng(1)
    impulses = 255 * draw.integers(0, 2, clean.shape) if extreme else draw.integers(0, 256, clean.shape)
    noisy = numpy.where(draw.random(clean.shape) < level, impulses, clean).astype(numpy.uint8)
    io.imsave("noisy.png", noisy)
    axmed("filter", "n.json", "noisy.png", *flags, "-o", "out.png")
    inner = (slice(1, -1),) * 2
    return [looks_of(clean[inner], each[inner]) for each in (io.imread("out.png"), ndimage.median_filter(noisy, 3))]


@pytest.mark.parametrize("gamma", [1, 2.2])
def test_evaluate_follows_the_definitions(gamma):
    # Without noise, coarse bits alone make the specks, so NumPy can follow.
    clean = io.imread(PHOTOS / "camera.png")
    flags = ["--images", PHOTOS / "camera.png", "--levels", 0, "--keep-bits", 2, "--gamma", gamma]
    score = axmed_json("evaluate", generated("3x3"), *flags)[0]
    median = ndimage.median_filter(clean, 3, mode="nearest")
    for prefix, output in [("", median // 64 * 64 + 32), ("exact_", median)]:
        specks, flat = looks_of(*(255 * (each / 255) ** (1 / gamma) for each in (clean, output)))
        assert score[prefix + "specks"] == pytest.approx(specks, rel=1e-3) and (specks > 1e4) == (prefix == "")
        assert score[prefix + "flat_psnr"] == pytest.approx(flat, abs=0.01)
        assert score[prefix + "good_pixels_changed"] == pytest.approx(numpy.mean(output != clean))


def test_a_sensors_grain_makes_no_specks_but_its_defects_do():
    io.imsave("flat.png", numpy.full((400, 400), 128, numpy.uint8), check_contrast=False)
    flags = ["--images", "flat.png", "--noise", "sensor", "--sigma", "5%", "--levels", 0, "1%"]
    none, some = axmed_json("evaluate", generated("1x1"), *flags)[0]["by_noise"]
    assert none["specks"] == 0 and some["specks"] == pytest.approx(1e4, rel=0.1)


def test_design_keeps_the_limits_unless_they_are_dropped():
    flags = [
        "design",
        "--window",
        "3x3",
        *TRAINING,
        "--levels",
        "1%",
        "--noise",
        "salt-and-pepper",
        "--min-psnr",
        "exact",
    ]
    flags += ["--evaluations", "1e5", "--threads", 2, "-o", "n.json"]
    found = axmed_json(*flags, "--preview", "p.png")
    (specks, flat), (exact_specks, exact_flat) = judged([], 0.01, True)
    assert specks <= exact_specks + 100 and flat >= exact_flat and found["search"]["saving"] > 0.3
    assert [trial["name"] for trial in found["trials"]] == ["salt-and-pepper", "quarter exposure", "twice the noise"]
    assert found["largest_impulse"] == 0 and io.imread("p.png").shape[1] > 4 * 4 * 62
    cheaper = axmed_json(*flags, "--max-specks", "any")
    assert cheaper["cost"]["area"] < found["cost"]["area"] and judged([], 0.01, True)[0][0] > exact_specks + 100


def test_build_keeps_the_limits_under_each_noise_and_its_guarantee_is_tight():
    built = axmed_json("build", "--window", "3x3", *TRAINING, "--levels", "5%", "--min-psnr", "exact", *QUICK)
    flags = filter_flags(built["chosen"])
    assert built["reached"] and built["saving"] > 0.3 and "extremes" not in flags
    for extreme in (False, True):
        (specks, flat), (exact_specks, exact_flat) = judged(flags, 0.05, extreme)
        assert specks <= exact_specks + 100 and flat >= exact_flat
    # Every impulse on every flat value, each in a square of its own.
    flat, impulse = (numpy.kron(each, numpy.ones((3, 3), int)) for each in numpy.mgrid[:256, :256])
    lone = flat.copy()
    lone[1::3, 1::3] = impulse[1::3, 1::3]
    io.imsave("lone.png", lone.astype(numpy.uint8))
    axmed("filter", "n.json", "lone.png", *flags, "-o", "out.png")
    passed = (io.imread("out.png") == lone)[1::3, 1::3]
    assert abs(lone - flat)[1::3, 1::3][passed].max() == built["largest_impulse"]


def test_a_core_for_salt_and_pepper_stores_less_and_says_what_it_relies_on():
    flags = ["--window", "3x3", "--frame", "64x8", *TRAINING, "--levels", "2%", "--noise", "salt-and-pepper"]
    done = axmed("build", *flags, "--min-psnr", 38, "--min-bits", 5, "--testbench", "tb.v", *QUICK, "--json")
    chosen = json.loads(done.stdout)["chosen"]
    assert chosen["replace"] == "extremes" and "relies on" in done.stderr and chosen["largest_impulse"] is None
    assert chosen["memory_bits"] == 64 * 5 and chosen["circuit_proved"] and "PASS" in icarus("m.v", "tb.v")
    assert json.loads(Path("n.json").read_text())["centre"] == [1, 1]
    (specks, flat), (exact_specks, exact_flat) = judged(filter_flags(chosen), 0.02, True)
    assert specks <= exact_specks + 100 and flat >= exact_flat


def test_a_limit_in_db_beyond_the_other_limits_is_met_with_a_warning():
    flags = ["--window", "3x3", *TRAINING, "--levels", "1%", "--noise", "random-valued", "--min-psnr", 40]
    done = axmed("build", *flags, *QUICK, "--json")
    built = json.loads(done.stdout)
    assert built["reached"] and built["specks"] > built["exact_specks"] + 100
    assert "were dropped" in done.stderr and "under random-valued noise, the filter is worse" in done.stderr


@pytest.mark.parametrize(
    "line, message",
    [
        ("build --window 3x3 --clock 5ns --preview p.png", "--preview needs --min-psnr"),
        ("build --window 3x3 --clock 5ns --max-specks 5", "--max-specks needs --min-psnr"),
        ("build --window 3x3 --clock 5ns --images a.png --min-psnr 30 --preview p.txt", "p.txt"),
        ("build --window 3x3 --clock 5ns --images a.png --min-psnr 30 --preview a.png", "would overwrite"),
        ("build --window 3x3 --clock 5ns --images a.png --min-psnr 30 --min-bits 9", "more than the --width"),
        ("build --window 3x3 --clock 5ns --images a.png --min-psnr 30 --gamma 0", "--gamma"),
        ("build --inputs 9 --clock 5ns --centre 1,1", "--centre needs --window or --footprint"),
        ("build --window 3x3 --clock 5ns --max-error 1 --replace dark", "excludes"),
    ],
)
def test_bad_input_is_named(line, message):
    io.imsave("a.png", io.imread(PHOTOS / "camera.png")[:99, :99])
    assert message in axmed(*line.split(), "-o", "m.v", status=2).stderr
