from pathlib import Path

import numpy as np
import pytest
from harness import PHOTOS, axmed, axmed_json, function_of
from scipy import ndimage
from skimage import io, metrics, util

TRAINING = ["--images", PHOTOS / "camera.png", PHOTOS / "gravel.png"]
BADLY_PLACED = "catalog:m9-10cas-d2-d800d"


def ssim_on_another_photograph(net):
    # The third argument is the seed, whose keyword differs between releases of scikit-image.
    noisy = util.img_as_ubyte(util.random_noise(io.imread(PHOTOS / "coins.png"), "s&p", 1, amount=0.1))
    io.imsave("noisy.png", noisy)
    axmed("filter", net, "noisy.png", "-o", "out.png")
    exact = ndimage.median_filter(noisy, 3, mode="nearest")
    return metrics.structural_similarity(io.imread("out.png"), exact, gaussian_weights=True, data_range=255)


def assert_same_proof_and_cost(given, placed):
    before, after = axmed_json("analyze", given), axmed_json("analyze", placed)
    assert (before["ones"], before["cost"]) == (after["ones"], after["cost"])


def test_the_gain_holds_on_another_photograph():
    result = axmed_json("place", BADLY_PLACED, *TRAINING, "-o", "placed.cha")
    assert result["ssim_after"] > result["ssim_before"] + 0.02
    assert ssim_on_another_photograph("placed.cha") > ssim_on_another_photograph(BADLY_PLACED) + 0.02
    assert_same_proof_and_cost(BADLY_PLACED, "placed.cha")
    given, placed = function_of(BADLY_PLACED), function_of("placed.cha")
    for values in np.random.default_rng(1).integers(0, 99, (50, 9)):
        assert placed(values) == given(values[result["places"]])


def test_a_sliding_network_moves_whole_rows():
    given = "catalog:w5x5-23cas-d5-38c88"
    places = axmed_json("place", given, *TRAINING, "--evaluations", 200, "-o", "placed.json")["places"]
    assert sorted(places) == list(range(25)) and [place % 5 for place in places] == [0, 1, 2, 3, 4] * 5
    assert_same_proof_and_cost(given, "placed.json")
    assert ".json" in axmed("place", given, *TRAINING, "-o", "placed.cha", status=2).stderr


def test_threads_do_not_change_the_result():
    for threads in (1, 3):
        axmed("place", BADLY_PLACED, *TRAINING, "--evaluations", 200, "--threads", threads, "-o", f"{threads}.cha")
    assert Path("1.cha").read_text() == Path("3.cha").read_text()


def test_an_exact_network_gains_nothing():
    axmed("generate", "exact", "--inputs", 9, "-o", "exact.cha")
    result = axmed_json("place", "exact.cha", *TRAINING, "-o", "placed.cha")
    assert result["ssim_before"] == result["ssim_after"] == pytest.approx(1)


def test_an_image_with_nothing_to_hold_out_is_refused():
    io.imsave("tiny.png", np.zeros((3, 3), np.uint8), check_contrast=False)
    assert "tiny.png" in axmed("place", BADLY_PLACED, "--images", "tiny.png", "-o", "placed.cha", status=2).stderr
    assert not Path("placed.cha").exists()
