"""Installation, the Debian package, and other projects that use the library."""

import os
import shutil
from pathlib import Path

import pytest
from harness import AXMED, ROOT, run

BUILD = Path(AXMED).parent


@pytest.fixture(scope="module")
def prefix(tmp_path_factory):
    """Installed in one place and then moved, so that nothing can lean on a path from the build."""
    folder = tmp_path_factory.mktemp("install")
    run("cmake", "--install", BUILD, "--prefix", folder / "first")
    return (folder / "first").rename(folder / "moved here")


def build_consumer(*options):
    configured = run("cmake", "-S", ROOT / "tests/package/consumer", "-B", "consumer", *options)
    run("cmake", "--build", "consumer", "--parallel", os.cpu_count())
    assert "module median" in run("consumer/consumer").stdout
    return " ".join(configured.stderr.split())


def test_find_package(prefix):
    assert not any(str(ROOT) in path.read_text() for path in prefix.glob("**/*.cmake"))
    build_consumer(f"-DCMAKE_PREFIX_PATH={prefix}")


def test_fetch_content_from_a_git_url():
    for name in ("include", "src", "cmake", "catalog"):
        shutil.copytree(ROOT / name, Path("origin", name))
    shutil.copy(ROOT / "CMakeLists.txt", "origin")
    # The consumer builds the clone in its own folder build, which must exist once it has been cloned.
    Path("origin/build").mkdir()
    Path("origin/build/keep").touch()
    identity = ["-c", "user.name=test", "-c", "user.email=test@example.invalid"]
    for step in (["init", "-b", "main"], ["add", "."], ["commit", "-m", "Copy"]):
        run("git", "-C", "origin", *identity, *step)
    # An asmjit whose names have changed must cost only the JIT.
    Path("other/asmjit").mkdir(parents=True)
    Path("other/asmjit/x86.h").write_text("namespace asmjit::x86 { struct Assembler { int new_label(); }; }")
    Path("other/asmjit-config.cmake").write_text(
        "add_library(asmjit::asmjit INTERFACE IMPORTED)\n"
        'target_include_directories(asmjit::asmjit INTERFACE "${CMAKE_CURRENT_LIST_DIR}")\n'
    )
    options = [f"-DAXMED_GIT={Path('origin').resolve().as_uri()}", f"-Dasmjit_DIR={Path('other').resolve()}"]
    if shutil.which("ccache"):
        # With the flags and the relative paths of the project's own build, nearly every file is in the cache already.
        launcher = f"env;CCACHE_BASEDIR={Path.cwd()};ccache"
        options += [f"-DCMAKE_CXX_COMPILER_LAUNCHER={launcher}", "-DCMAKE_BUILD_TYPE=Release", "-DAXMED_WERROR=ON"]
    said = build_consumer(*options)
    assert "without the JIT" in said


def test_the_installed_command_does_the_main_job_without_the_checkout(prefix):
    program = prefix / "bin/axmed"
    assert str(ROOT / "catalog").encode() not in program.read_bytes()
    # Where the system allows it, an empty folder is mounted over the checkout, for these commands alone.
    hidden = ["unshare", "--map-root-user", "--mount", "sh", "-c", 'mount -t tmpfs none "$0" && exec "$@"', ROOT]
    if run(*hidden, "test", "!", "-e", ROOT / "README.md", status=None).returncode != 0:
        hidden = []
    assert (
        "catalog:"
        in run(*hidden, program, *"design --inputs 25 --saving 30% --evaluations 1000 -o a.cha".split()).stdout
    )
    run(*hidden, program, "export", "a.cha", "-o", "a.v")


def test_manual_and_completion(prefix):
    manual = run("man", "-l", prefix / "share/man/man1/axmed.1", env={**os.environ, "MANWIDTH": "200"})
    assert "AXMED GENERATE MOM" in manual.stdout and "--max-distance" in manual.stdout
    script = (
        'source "$0"; COMP_LINE="$*"; COMP_POINT=${#COMP_LINE}; COMP_WORDS=("$@"); COMP_CWORD=$(($# - 1));'
        '_axmed "$1"; echo "${COMPREPLY[*]}"'
    )
    for typed, offered in [
        ("des", "design"),
        ("generate m", "mom"),
        ("design --max-d", "--max-distance"),
        ("export --format vh", "vhdl vhdl-axmed"),
        ("analyze catalog:m3-3", "m3-3cas-exact"),
    ]:
        assert run(
            "bash",
            "-c",
            script,
            prefix / "share/bash-completion/completions/axmed",
            "axmed",
            *typed.split(),
            env={"PATH": f"{prefix}/bin:/usr/bin:/bin"},
        ).stdout.startswith(offered)


def test_the_debian_package():
    run("cpack", "--config", BUILD / "CPackConfig.cmake", "-B", Path.cwd())
    package = next(Path().glob("axmed_*.deb"))
    depends = run("dpkg-deb", "--field", package, "Depends").stdout
    assert all(name in depends for name in ("libfmt", "libexif", "libbdd", "libpng", "libtiff", "libjpeg"))
    assert "opencv" not in depends
    run("dpkg-deb", "--extract", package, "root")
    run("root/usr/bin/axmed", "analyze", "-", "--expect-exact", input="0:1,1:2,0:1")
