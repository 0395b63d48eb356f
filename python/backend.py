"""What pip calls to build the package (PEP 517). It runs CMake, and needs nothing else from Python's package index."""

import base64
import hashlib
import os
import re
import subprocess
import sys
import sysconfig
import tarfile
import tempfile
import zipfile
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
VERSION = re.findall(r"project\(axmed VERSION (\S+)", (ROOT / "CMakeLists.txt").read_text())[0]
NAME = f"axmed-{VERSION}"
SOURCES = [
    "CMakeLists.txt",
    "LICENSE",
    "README.md",
    "pyproject.toml",
    "catalog",
    "cmake",
    "include",
    "python",
    "scripts",
    "src",
]
METADATA = f"""Metadata-Version: 2.1
Name: axmed
Version: {VERSION}
Summary: Designs median networks, proves how far they can err, exports them, and filters with them
License: MIT
Requires-Python: >=3.10
Requires-Dist: numpy
"""


def compiled_files() -> dict[str, bytes]:
    """The build is in a scratch folder, or in AXMED_BUILD_DIR if that is set, which makes the next one quick."""
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(os.environ.get("AXMED_BUILD_DIR", scratch))
        fresh = not (folder / "CMakeCache.txt").exists()
        options = ["-DAXMED_CLI=OFF", f"-DPython_EXECUTABLE={sys.executable}"] if fresh else []
        if subprocess.run(
            ["cmake", "-S", ROOT, "-B", folder, "-DAXMED_PYTHON_PACKAGE=ON", *options], check=False
        ).returncode:
            sys.exit("On Debian, 'scripts/install-packages build python' installs what the build needs.")
        subprocess.run(["cmake", "--build", folder, "--target", "axmed_python", "-j", str(os.cpu_count())], check=True)
        package = folder / "python" / "axmed"
        return {f"axmed/{path.name}": path.read_bytes() for path in sorted(package.iterdir()) if path.is_file()}


def build_wheel(wheel_directory: str, config_settings: object = None, metadata_directory: object = None) -> str:
    python = f"cp{sys.version_info.major}{sys.version_info.minor}"
    tag = f"{python}-{python}-{re.sub('[-.]', '_', sysconfig.get_platform())}"
    files = compiled_files()
    files[f"{NAME}.dist-info/METADATA"] = METADATA.encode()
    files[f"{NAME}.dist-info/LICENSE"] = (ROOT / "LICENSE").read_bytes()
    files[
        f"{NAME}.dist-info/WHEEL"
    ] = f"Wheel-Version: 1.0\nGenerator: axmed\nRoot-Is-Purelib: false\nTag: {tag}\n".encode()
    record = f"{NAME}.dist-info/RECORD,,\n"
    with zipfile.ZipFile(Path(wheel_directory, f"{NAME}-{tag}.whl"), "w", zipfile.ZIP_DEFLATED) as wheel:
        for name, data in files.items():
            wheel.writestr(name, data)
            digest = base64.urlsafe_b64encode(hashlib.sha256(data).digest()).rstrip(b"=").decode()
            record += f"{name},sha256={digest},{len(data)}\n"
        wheel.writestr(f"{NAME}.dist-info/RECORD", record)
    return f"{NAME}-{tag}.whl"


def build_sdist(sdist_directory: str, config_settings: object = None) -> str:
    with tarfile.open(
        Path(sdist_directory, f"{NAME}.tar.gz"), "w:gz"
    ) as archive, tempfile.TemporaryDirectory() as scratch:
        for name in SOURCES:
            archive.add(ROOT / name, f"{NAME}/{name}")
        Path(scratch, "PKG-INFO").write_text(METADATA)
        archive.add(Path(scratch, "PKG-INFO"), f"{NAME}/PKG-INFO")
    return f"{NAME}.tar.gz"


def prepare_metadata_for_build_wheel(metadata_directory: str, config_settings: object = None) -> str:
    Path(metadata_directory, f"{NAME}.dist-info").mkdir()
    Path(metadata_directory, f"{NAME}.dist-info", "METADATA").write_text(METADATA)
    return f"{NAME}.dist-info"
