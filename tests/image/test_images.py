"""filter and evaluate, against Pillow, tifffile, SciPy and scikit-image."""

import numpy as np
import pytest
import tifffile
from harness import PHOTOS, axmed, axmed_json, cheapest, write
from PIL import Image
from scipy import ndimage
from skimage.metrics import peak_signal_noise_ratio, structural_similarity

RANDOM = np.random.default_rng(1)


def ssim(a, b):
    return structural_similarity(a, b, gaussian_weights=True, sigma=1.5, use_sample_covariance=False, data_range=255)


def as_read(path, *flags):
    axmed("filter", write("wire.cha", "{1,1,0,1,2,2,0}(0)"), path, *flags, "-o", "out.tif")
    return tifffile.imread("out.tif")


@pytest.mark.parametrize(
    "border, mode", [("replicate", "nearest"), ("reflect",) * 2, ("mirror",) * 2, ("constant",) * 2]
)
def test_borders_are_scipys_and_alpha_passes_through(border, mode):
    pixels = RANDOM.integers(0, 256, (19, 23, 4), np.uint8)
    Image.fromarray(pixels).save("in.png")
    axmed("filter", cheapest("--window", "5x5", "--exact"), "in.png", "--border", border, "-o", "out.png")
    expected = ndimage.median_filter(pixels, size=(5, 5, 1), mode=mode)
    expected[..., 3] = pixels[..., 3]
    assert np.array_equal(Image.open("out.png"), expected)


@pytest.mark.parametrize(
    "options", [{}, dict(tile=(16, 16)), dict(byteorder=">"), dict(compression="zlib", rowsperstrip=5)]
)
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16, np.float32])
def test_tiff_layouts(dtype, options):
    pixels = (RANDOM.random((21, 37, 3)) * (255 if dtype == np.uint8 else 60000)).astype(dtype)
    tifffile.imwrite("in.tif", pixels, photometric="rgb", **options)
    assert np.array_equal(as_read("in.tif"), pixels) and as_read("in.tif").dtype == dtype
    tifffile.imwrite("in.tif", pixels.transpose(2, 0, 1), photometric="rgb", planarconfig="separate", **options)
    assert np.array_equal(as_read("in.tif"), pixels)


@pytest.mark.parametrize(
    "name, mode, shown",
    [
        ("a.png", "P", "RGB"),
        ("a.png", "1", "L"),
        ("a.png", "LA", "LA"),
        ("a.tif", "P", "RGB"),
        ("a.tif", "1", "L"),
        ("a.pbm", "1", "L"),
        ("a.ppm", "RGB", "RGB"),
        ("a.jpg", "RGB", "RGB"),
        ("a.JPEG", "L", "L"),
    ],
)
def test_other_programs_files(name, mode, shown):
    Image.open(PHOTOS / "chelsea.png").crop((100, 100, 141, 130)).convert(mode).save(name)
    assert np.array_equal(as_read(name), Image.open(name).convert(shown))


def test_sixteen_bit_png_keeps_its_depth():
    pixels = RANDOM.integers(0, 65536, (9, 11), np.uint16)
    Image.fromarray(pixels).save("in.png")
    axmed("filter", cheapest("--inputs", 9, "--exact"), "in.png", "-o", "out.png")
    assert np.array_equal(Image.open("out.png"), ndimage.median_filter(pixels, 3, mode="nearest"))
    assert "8 bits" in axmed("filter", cheapest("--inputs", 9), "in.png", "-o", "out.jpg", status=2).stderr


def test_pages_are_never_dropped_silently():
    pages = RANDOM.integers(0, 256, (2, 8, 8), np.uint8)
    tifffile.imwrite("in.tif", pages, photometric="minisblack")
    assert "--page" in axmed("filter", cheapest("--inputs", 9), "in.tif", "-o", "out.png", status=2).stderr
    assert np.array_equal(as_read("in.tif", "--page", 2), pages[1])


def test_scores_agree_with_scikit_image():
    net = cheapest("--inputs", 9, "--max-q", 1)
    axmed("filter", net, PHOTOS / "camera.png", "-o", "out.png")
    clean, output = np.array(Image.open(PHOTOS / "camera.png")), np.array(Image.open("out.png"))
    exact = ndimage.median_filter(clean, 3, mode="nearest")
    result = axmed_json("evaluate", net, "--images", PHOTOS / "camera.png", "--levels", 0)[0]
    assert result["ssim_vs_clean"] == pytest.approx(ssim(output, clean), abs=1e-6)
    assert result["ssim_vs_exact"] == pytest.approx(ssim(output, exact), abs=1e-6)
    assert result["psnr_vs_clean"] == pytest.approx(peak_signal_noise_ratio(clean, output), abs=1e-6)
    assert [row["seen"] for row in result["rank_errors"] if row["error"] == 0] == [
        pytest.approx(np.mean(output == exact))
    ]


def test_noise_is_seeded_and_has_its_level():
    Image.fromarray(np.full((200, 200), 128, np.uint8)).save("grey.png")
    flags = ["evaluate", write("wire.cha", "{1,1,0,1,2,2,0}(0)"), "--images", "."]
    result = axmed_json(*flags)
    assert result == axmed_json(*flags) != axmed_json(*flags, "--seed", 2)
    assert [row["level"] for row in result[0]["by_noise"]] == [0.01, 0.05, 0.1, 0.15, 0.2] * 2
    for row in result[0]["by_noise"]:
        error = row["level"] * (1 / 4 if row["noise"] == "salt-and-pepper" else 1 / 12)
        assert row["psnr_vs_clean"] == pytest.approx(-10 * np.log10(error), abs=0.8)


def test_ranks_seen_on_white_noise_are_the_proved_ones():
    tifffile.imwrite("noise.tif", RANDOM.random((300, 300), np.float32))
    result = axmed_json("evaluate", cheapest("--window", "5x5", "--max-q", 1), "--images", "noise.tif", "--levels", 0)[
        0
    ]
    assert len(result["rank_errors"]) > 2
    for row in result["rank_errors"]:
        assert row["seen"] == pytest.approx(row["proved"], abs=0.02)
