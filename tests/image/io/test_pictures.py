"""The output shows as the input did, in Pillow's and tifffile's eyes."""

import io
import itertools
import struct
from pathlib import Path

import numpy as np
import pytest
import tifffile
from harness import PHOTOS, axmed, write
from PIL import Image, ImageCms, ImageOps, PngImagePlugin
from scipy import ndimage

CASES = Path(__file__).with_name("cases")
RANDOM = np.random.default_rng(1)
PROFILE = Image.open(CASES / "profile.png").info["icc_profile"]


def median(source, output, *flags, status=0):
    return axmed("filter", "catalog:w3x3-13cas-exact-69358", source, "-o", output, *flags, status=status).stderr


def copy(source, output, *flags):
    return axmed("filter", write("wire.cha", "{1,1,0,1,2,2,0}(0)"), source, "-o", output, *flags).stderr


def photo():
    return Image.open(PHOTOS / "chelsea.png").crop((200, 100, 241, 130)).convert("RGB")


def shown(path):
    if str(path).endswith(".tif"):  # Pillow turns some TIFF files twice.
        with tifffile.TiffFile(path) as file:
            image = Image.fromarray(file.asarray())
            image.getexif()[274] = int(file.pages[0].tags.valueof(274, 1))
    else:
        image = Image.open(path)
    return np.array(ImageOps.exif_transpose(image), int)


@pytest.mark.parametrize("orientation", range(1, 9))
def test_orientation_is_carried_or_carried_out(orientation):
    exif = Image.Exif()
    exif[274] = orientation
    photo().save("in.jpg", exif=exif)
    for source, output in itertools.pairwise(["in.jpg", "a.png", "a.tif", "b.png", "a.ppm"]):
        said = copy(source, output)
        assert np.array_equal(shown(output), shown("in.jpg")), output
        assert ("upright" in said) == (output == "a.ppm" and orientation > 1)
    copy("a.tif", "a.bmp")
    copy("a.tif", "a.jpg")
    assert np.array_equal(shown("a.bmp"), shown("in.jpg")) and np.abs(shown("a.jpg") - shown("in.jpg")).mean() < 3


def test_profile_and_resolution_pass_through_every_format():
    photo().save("in.png", icc_profile=PROFILE, dpi=(300, 150))
    for source, output in itertools.pairwise(["in.png", "a.jpg", "a.tif", "a.bmp", "b.tif", "a.png", "b.jpg"]):
        assert median(source, output) == ""
        info = Image.open(output).info
        assert tuple(map(float, info["dpi"])) == pytest.approx((300, 150), abs=0.02)
        assert output == "a.bmp" or info["icc_profile"] == PROFILE
    assert "dropped: the colour profile, the resolution" in median("in.png", "a.ppm")


@pytest.mark.parametrize("mode", ["RGB", "L"])
def test_gamma_is_kept_or_becomes_a_profile(mode):
    chunks = PngImagePlugin.PngInfo()
    chunks.add(b"gAMA", struct.pack(">I", 100000))
    Image.new(mode, (8, 8), "#373737").save("linear.png", pnginfo=chunks)
    median("linear.png", "a.png")
    assert Image.open("a.png").info["gamma"] == 1
    for output in ("a.jpg", "a.tif"):
        median("linear.png", output)
        image = Image.open(output)
        own = io.BytesIO(image.info["icc_profile"])
        srgb = ImageCms.profileToProfile(image, own, ImageCms.createProfile("sRGB"), outputMode="RGB")
        assert srgb.getpixel((4, 4)) == pytest.approx((128,) * 3, abs=2)
    assert "gamma" in median("linear.png", "a.pnm")


def test_what_is_dropped_is_named():
    exif = Image.Exif()
    exif[271], exif[274] = "A maker", 6
    photo().save("in.jpg", exif=exif, comment="words")
    assert "dropped: a comment" in median("in.jpg", "a.png") and Image.open("a.png").getexif()[271] == "A maker"
    assert "Exif" in median("a.png", "a.tif")
    chunks = PngImagePlugin.PngInfo()
    chunks.add_text("Title", "A cat")
    photo().save("in.png", pnginfo=chunks)
    assert "dropped: text" in median("in.png", "a.png")
    tifffile.imwrite("in.tif", np.array(photo()), extratags=[(65000, "d", 3, (1, 1, 0), True)])
    assert "65000" in median("in.tif", "a.tif")
    photo().convert("L").save("grey.jpg", icc_profile=PROFILE)
    assert "the colour profile" in median("grey.jpg", "a.png")


def test_premultiplied_white_stays_white():
    median(CASES / "premultiplied.tif", "a.png")
    assert Image.open("a.png").getpixel((3, 3)) == (255, 255, 255, 128)
    alpha = RANDOM.integers(1, 256, (9, 9, 1), np.uint8)
    tifffile.imwrite("in.tif", alpha.repeat(4, 2), photometric="rgb", extrasamples=["assocalpha"])
    median("in.tif", "a.tif")
    with tifffile.TiffFile("a.tif") as file:
        assert file.pages[0].extrasamples == (1,) and np.array_equal(file.asarray(), alpha.repeat(4, 2))


def test_a_mended_speck_of_the_key_leaves_no_hole():
    pixels = np.ones((9, 9), np.uint8)
    pixels[2, 2] = pixels[6:] = 0
    image = Image.fromarray(pixels, "P")
    image.putpalette([10, 20, 30, 200, 100, 50])
    image.save("palette.png", transparency=0)
    image.convert("RGB").save("colour.png", transparency=(10, 20, 30))
    for source, output in itertools.product(["palette.png", "colour.png"], ["a.png", "a.tif"]):
        median(source, output)
        alpha = np.array(Image.open(output).convert("RGBA"))[..., 3]
        assert (alpha[:6] == 255).all() and (alpha[6:] == 0).all()
    median(CASES / "colour_key.png", "a.png")
    assert Image.open("a.png").convert("LA").getextrema()[1] == (255, 255)


def test_white_stays_white():
    for output in ("a.png", "a.tif"):
        assert "scaled" in median(CASES / "ten_bits.pgm", output) and (np.array(Image.open(output)) == 65535).all()
    assert median(CASES / "ten_bits.pgm", "a.pgm") == ""
    assert Path("a.pgm").read_bytes() == (CASES / "ten_bits.pgm").read_bytes()


@pytest.mark.parametrize("default_image", [False, True])
def test_frames_are_pages(default_image):
    assert "--page" in median(CASES / "two_frames.png", "a.png", status=2)
    frames = [np.array(photo().convert("RGBA")) for _ in range(4)]
    for i, frame in enumerate(frames):
        frame[5 + i : 9 + i, 3 * i : 3 * i + 4] = 60 * i, 0, 0, 255
    first, *rest = map(Image.fromarray, frames)
    first.save("in.png", save_all=True, append_images=rest, default_image=default_image, disposal=[0, 2, 1, 0])
    for page, frame in enumerate(frames, 1):
        copy("in.png", "a.png", "--page", page)
        assert np.array_equal(Image.open("a.png"), frame), page
    assert "no page 5" in median("in.png", "a.png", "--page", 5, status=2)


def test_only_a_warning_of_lost_pixels_is_an_error():
    copy(CASES / "scan_header.jpg", "a.png")
    assert np.array_equal(Image.open("a.png"), Image.open(CASES / "scan_header.jpg"))
    assert "cut_strip.tif" in median(CASES / "cut_strip.tif", "b.png", status=2) and not Path("b.png").exists()
    for compression, mode in [("jpeg", "RGB"), ("tiff_lzw", "RGB"), ("packbits", "RGB"), ("group4", "1")]:
        photo().convert(mode).save("whole.tif", compression=compression)
        median("whole.tif", "a.png")
        with tifffile.TiffFile("whole.tif", mode="r+b") as file:
            counts = file.pages[0].tags["StripByteCounts"]
            counts.overwrite(counts.value[0] // 2)
        median("whole.tif", "b.png", status=2)


@pytest.mark.parametrize("dtype", [np.int8, np.int16, np.float64])
def test_signed_and_double_samples(dtype):
    pixels = (RANDOM.normal(size=(13, 150)) * 30).astype(dtype)
    tifffile.imwrite("in.tif", pixels)
    median("in.tif", "a.tif")
    assert tifffile.imread("a.tif").tobytes() == ndimage.median_filter(pixels, 3, mode="nearest").tobytes()
    assert ".tif" in median("in.tif", "a.png", status=2)
    axmed("evaluate", "catalog:w3x3-13cas-exact-69358", "--images", "in.tif")


@pytest.mark.parametrize("dtype", [np.float32, np.float64])
def test_nans_stay_or_are_filled(dtype):
    pixels = np.where(RANDOM.random((20, 30)) < 0.3, np.nan, RANDOM.random((20, 30))).astype(dtype)
    tifffile.imwrite("in.tif", pixels)
    lower = ndimage.generic_filter(pixels, lambda v: np.sort(v)[(np.isfinite(v).sum() - 1) // 2], 3, mode="nearest")
    median("in.tif", "a.tif", "--nan", "fill")
    assert np.array_equal(tifffile.imread("a.tif"), lower, equal_nan=True)
    median("in.tif", "a.tif")
    assert np.array_equal(tifffile.imread("a.tif"), np.where(np.isnan(pixels), np.nan, lower), equal_nan=True)


def bmp(bits, compression, extra, data, height=2):
    header = struct.pack("<IiiHHIIiiII", 40, 5, height, 1, bits, compression, len(data), 0, 0, 0, 0) + extra
    return b"BM" + struct.pack("<III", 14 + len(header) + len(data), 0, 14 + len(header)) + header + data


def test_bmp_in_its_kinds():
    for mode, held in [("1", "L"), ("L", "L"), ("P", "RGB"), ("RGB", "RGB")]:
        photo().convert(mode).save("in.bmp")
        copy("in.bmp", "a.bmp")
        assert np.array_equal(Image.open("a.bmp"), Image.open("in.bmp").convert(held))
    Image.fromarray(RANDOM.integers(0, 256, (3, 5, 4), np.uint8)).save("in.png")
    copy("in.png", "a.bmp")
    assert np.array_equal(Image.open("a.bmp"), Image.open("in.png"))

    greys = b"".join(bytes([10 * i] * 3 + [0]) for i in range(4))
    for data, rows in [
        (
            bmp(8, 1, greys, bytes([2, 1, 0, 3, 2, 3, 1, 0, 0, 0, 0, 2, 3, 0, 2, 3, 0, 1])),
            [[0, 0, 0, 3, 3], [1, 1, 2, 3, 1]],
        ),
        (bmp(4, 2, greys, bytes([5, 0x12, 0, 0, 0, 5, 0x32, 0x10, 0x30, 0, 0, 1])), [[3, 2, 1, 0, 3], [1, 2, 1, 2, 1]]),
        (bmp(4, 0, greys, bytes([0x01, 0x23, 0x10, 0, 0x33, 0x22, 0x10, 0]), -2), [[0, 1, 2, 3, 1], [3, 3, 2, 2, 1]]),
    ]:
        Path("in.bmp").write_bytes(data)
        copy("in.bmp", "a.png")
        assert np.array_equal(Image.open("a.png"), 10 * np.array(rows))
    Path("in.bmp").write_bytes(bmp(16, 3, struct.pack("<III", 0xF800, 0x7E0, 0x1F), struct.pack("<H", 0xF81F) * 12))
    copy("in.bmp", "a.png")
    assert Image.open("a.png").getcolors() == [(10, (255, 0, 255))]


def test_png_is_about_as_small_as_zlib_makes_it():
    for name in ("astronaut.png", "camera.png", "logo.png", "page.png"):
        copy(PHOTOS / name, "a.png")
        assert np.array_equal(Image.open("a.png"), Image.open(PHOTOS / name))
        Image.open("a.png").save("b.png", compress_level=3)
        assert Path("a.png").stat().st_size < 1.15 * Path("b.png").stat().st_size, name


def test_a_fax_of_more_rows_than_bits_is_refused_without_decoding_them():
    wire = write("wire.cha", "{1,1,0,1,2,2,0}(0)")
    assert "cut short" in axmed("filter", wire, CASES / "endless_fax.tif", "-o", "out.tif", status=2).stderr
