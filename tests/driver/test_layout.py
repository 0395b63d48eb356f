"""What docs/architecture.md says of the folders."""

import re

from harness import ROOT, axmed

LAYERS = re.findall(r"^\| `src/([a-z/]+)/`", (ROOT / "docs" / "architecture.md").read_text(), re.M)
SOURCES = [*(ROOT / "src").rglob("*.[ch]pp"), *(ROOT / "python" / "core").glob("*.[ch]pp")]


def layer_of(path):
    return next((i for i, layer in enumerate(LAYERS) if str(path).startswith(layer + "/")), None)


def test_each_folder_uses_only_those_above_it():
    for path in (ROOT / "src").rglob("*.[ch]pp"):
        own = layer_of(path.relative_to(ROOT / "src"))
        assert own is not None, path
        for included in re.findall(r'#include "(.*)"', path.read_text()):
            assert (layer_of(included) or 0) <= own, (path, included)
            assert included != "axmed/export.hpp" or own > LAYERS.index("circuits"), path


def test_tests_mirror_the_folders():
    assert len(LAYERS) > 10
    for layer in LAYERS:
        assert list((ROOT / "tests" / layer).glob("*test*")), layer
    others = {path.name for path in (ROOT / "tests").iterdir() if path.is_dir()} - {
        name.split("/")[0] for name in LAYERS
    }
    assert others - {"__pycache__"} == {"cluster", "helpers", "package", "python", "released", "systems"}


def test_only_its_own_file_names_an_architecture_a_device_or_a_format():
    helps = axmed("export", "--help").stdout + axmed("synth", "--help").stdout
    kinds = "|".join(re.findall(r"--(?:arch|format|target) ([a-z0-9|-]+\|[a-z0-9-]+)", helps)).replace("-", "_")
    assert {"radix", "ice40", "svg"} <= set(kinds.split("|"))
    for path in SOURCES:
        code = re.sub(r"//.*", "", path.read_text())
        named = re.findall(rf"(?:Architecture|Device|ExportFormat)::({kinds})\b", code)
        named += re.findall(rf"\b({kinds})_(?:architecture|device|format)\b", code)
        assert path.stem == "table" or set(named) <= {path.stem}, path
