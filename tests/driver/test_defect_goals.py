"""Scoring, training and building with clamps, thresholds, Bayer planes and footprints."""

import json
from pathlib import Path

import numpy
import pytest
from defects import generated, reference
from harness import PHOTOS, axmed, axmed_json
from simulators import icarus
from skimage import io

SENSOR = ["--noise", "sensor", "--levels", "1%"]


def test_a_sensor_has_its_share_of_defects_some_in_pairs_over_gaussian_noise():
    io.imsave("flat.png", numpy.full((600, 600), 128, numpy.uint8), check_contrast=False)

    def score(net, *flags):
        return axmed_json("evaluate", net, "--images", "flat.png", "--noise", "sensor", *flags)[0]

    def error(*flags):
        return 255**2 / 10 ** (score(generated("1x1"), *flags)["psnr_vs_clean"] / 10)

    assert error("--levels", 0, "--sigma", "4%") == pytest.approx(10.2**2, rel=0.01)
    assert error("--levels", "2%", "--sigma", 0) == pytest.approx(0.02 * 127.5**2, rel=0.05)
    # Two defects in eleven have a partner of their kind, which hides them from the first clamp, not from the second.
    first, second = (score(generated("3x3", k), "--levels", "0.5%", "--threshold", 30) for k in (1, 2))
    assert first["defects_mended"] == pytest.approx(9 / 11, abs=0.04) and second["defects_mended"] > 0.98
    assert second["good_changed"] < 1e-3 and second["rank_errors"] == []
    # Without a threshold, the first changes the two values in nine that are their window's extremes.
    assert score(generated("3x3", 1), "--levels", 0, "--sigma", "10%")["good_changed"] == pytest.approx(2 / 9, abs=0.02)


def mosaic(name):
    photo = io.imread(PHOTOS / name)[:300, :400]
    raw = photo[..., 1].copy()
    raw[::2, ::2], raw[1::2, 1::2] = photo[::2, ::2, 0], photo[1::2, 1::2, 2]
    io.imsave("raw.png", raw)
    return raw


def test_bayer_scores_are_those_of_the_planes_and_colour_is_refused():
    raw, net = mosaic("coffee.png"), generated("disc:2")
    flags = ["--images", "raw.png", "--bayer", "--gamma", 1, "--levels", 0, "--threshold", 9]
    scored = axmed_json("evaluate", net, *flags)[0]
    result = reference(raw, "disc:2", threshold=9, bayer=True)
    assert scored["psnr_vs_clean"] == pytest.approx(10 * numpy.log10(255**2 / numpy.mean((result - 1.0 * raw) ** 2)))
    assert scored["good_changed"] == pytest.approx(numpy.mean(result != raw))
    for command in (["evaluate", net, "--images"], ["filter", net, "-o", "out.png"]):
        assert "raw pixels" in axmed(*command, PHOTOS / "coffee.png", "--bayer", status=2).stderr


def test_build_tunes_a_threshold_and_its_score_is_that_of_evaluate():
    mosaic("chelsea.png")
    data = ["--images", "raw.png", "--bayer", "--gamma", 1, *SENSOR]
    flags = ["--footprint", "cross:1", "--width", 10, "--clock", "100MHz", "--min-psnr", 36, "--evaluations", "2e4"]
    flags += ["--max-specks", "any"]
    built = axmed_json("build", *flags, *data, "--save-network", "net.json", "--testbench", "tb.v", "-o", "m.v")
    chosen = built["chosen"]
    assert "PASS" in icarus("m.v", "tb.v") and built["reached"] and chosen["area"] < built["best_exact"]["area"]
    assert json.loads(Path("net.json").read_text())["footprint"] == "010/111/010"
    bits = chosen["flags"][chosen["flags"].index("--keep-bits") :][:2]

    def psnr(threshold):
        # A few missed defects make most of the error, so the score varies with the seed.
        scored = ["evaluate", "net.json", *data, *bits, "--threshold", threshold]
        return numpy.mean([axmed_json(*scored, "--seed", seed)[0]["psnr_vs_clean"] for seed in range(1, 9)])

    tuned = chosen["threshold"] // 4
    assert psnr(tuned) == pytest.approx(built["psnr"], abs=1) and psnr(tuned) > max(psnr(tuned // 3), psnr(tuned * 3))


def test_a_built_clamp_is_that_clamp_and_the_meter_checks_a_bayer_core():
    flags = ["--window", "3x3", "--width", 3, "--clock", "100MHz", "--save-network", "net.json", "-o", "m.v"]
    assert axmed_json("build", *flags, "--clamp", 1, "--threshold", 2)["best_exact"] is None
    assert axmed_json("analyze", "net.json")["clamp"] == 1
    assert "not the clamp 2" in axmed("build", *flags, "--clamp", 2, "--from", "net.json", status=2).stderr
    core = ["--frame", "40x12", "--bayer", "--runtime-threshold", "--width", 5, "--signed", "--keep-bits", 3]
    # The two lines from the centre's on have all 5 bits, and the two above it only the 3 that are kept.
    assert axmed_json("synth", "net.json", *core, "--border", "copy")[0]["memory_bits"] == 40 * (2 * 5 + 2 * 3)
