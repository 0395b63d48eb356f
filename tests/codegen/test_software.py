"""The C header, and the diagrams."""

import ctypes
import re
from pathlib import Path
from xml.etree import ElementTree

import numpy
import pytest
from harness import TANGLE, WIRE, axmed, axmed_json, cheapest, run, write

WARNINGS = ["-Wall", "-Wextra", "-Wconversion", "-Wpedantic", "-Werror"]


@pytest.mark.parametrize("kind", "uint8 int8 uint16 int16 uint32 int32 uint64 int64 float double".split())
def test_the_header_is_clean_right_and_without_branches(kind):
    axmed("export", cheapest("--inputs", 9, "--max-q", 0.1), "--type", kind, "--testbench", "tb.c", "-o", "med.h")
    for compiler in (["gcc", "-std=c99", "-O2"], ["g++", "-std=c++11", "-x", "c++"]):
        run(*compiler, *WARNINGS, "tb.c", "-o", "tb")
        assert "PASS" in run("./tb").stdout
    c_type = kind if kind in ("float", "double") else kind + "_t"
    write("one.c", f'#include "med.h"\n{c_type} one(const {c_type}* in) {{ return med(in); }}\n')
    assert not re.search(r"^\s+(j[a-z]+|b\.[a-z]+)\s", run("gcc", "-O2", "-S", "one.c", "-o", "-").stdout, re.M)


def test_rows_vectorise_and_large_values_and_nan_pass_unchanged():
    axmed("export", cheapest("--inputs", 25, "--exact"), "-o", "bytes.h")
    axmed("export", write("t.cha", TANGLE), "--type", "int64", "-o", "wide.h")
    axmed("export", write("w.cha", WIRE), "-o", "wire.h")
    axmed("export", cheapest("--window", "3x3", "--exact"), "--type", "float", "-o", "real.h")
    write(
        "use.c",
        """#include <math.h>
#include "bytes.h"
#include "real.h"
#include "wide.h"
#include "wire.h"
void all(const uint8_t* const* rows, uint8_t* out, size_t n) { bytes_rows(rows, out, n); }
int main(void) {
  const int64_t big = (INT64_C(1) << 62) + 12345, in[9] = {big, big, big, big, big, big, big, big, big};
  const float some[9] = {1, 2, 3, 4, NAN, 6, 7, 8, 9}, got = real(some);
  return wide(in) != big || !(isnan(got) || (got == floorf(got) && got >= 1 && got <= 9 && got != 5));
}
""",
    )
    built = run("gcc", "-std=c99", "-O3", "-fopt-info-vec-optimized", *WARNINGS, "use.c", "-o", "use", "-lm")
    assert re.search(r"bytes.h.*loop vectorized", built.stderr)
    run("./use")


def test_the_bench_fails_on_a_broken_header():
    axmed("export", write("t.cha", TANGLE), "--testbench", "tb.c", "-o", "med.h")
    write("med.h", Path("med.h").read_text().replace("a > b", "a < b"))
    run("gcc", "tb.c", "-o", "tb")
    assert "FAIL" in run("./tb", status=1).stdout


def test_diagrams_are_well_formed_and_show_every_node():
    for net in (write("<&>.cha", TANGLE), write("w.cha", WIRE), cheapest("--window", "5x5", "--exact")):
        nodes = axmed_json("analyze", net)["cost"]["cas"]
        axmed("export", net, "-o", "a.svg")
        assert len(ElementTree.parse("a.svg").findall(".//{*}circle")) == 2 * nodes
        axmed("export", net, "-o", "a.dot")
        assert run("dot", "-Tplain", "a.dot").stdout.count("\nnode node_") == nodes


@pytest.mark.parametrize("name", ["unix", "linux", "FILE", "EOF", "remove", "puts", "INT8_MAX"])
def test_names_that_c_knows_still_give_a_header_and_a_bench_that_compile(name):
    axmed("export", write("t.cha", TANGLE), "--testbench", "tb.c", "-o", f"{name}.h")
    for compiler in ("gcc", "g++"):
        run(compiler, "-O2", "-Wall", "-Werror", "tb.c", "-o", "tb")
        assert "PASS" in run("./tb").stdout


@pytest.mark.parametrize("kind", ["float", "double"])
def test_a_nan_can_count_as_larger_than_every_number(kind):
    net = cheapest("--inputs", 9, "--exact")
    axmed("export", net, "--type", kind, "--nan-largest", "--testbench", "tb.c", "-o", "med.h")
    assert "0.0 / 0.0" in Path("tb.c").read_text()
    for compiler in (["gcc", "-std=c99", "-O2"], ["clang++", "-std=c++11", "-x", "c++"]):
        run(*compiler, *WARNINGS, "tb.c", "-o", "tb")
        assert "PASS" in run("./tb").stdout
    write("one.c", f'#include "med.h"\n{kind} one(const {kind}* in) {{ return med(in); }}\n')
    assert not re.search(r"^\s+(j[a-z]+|b\.[a-z]+)\s", run("gcc", "-O2", "-S", "one.c", "-o", "-").stdout, re.M)

    write("all.c", f'#include "med.h"\nvoid all(const {kind}* const* in, {kind}* out) {{ med_rows(in, out, 9999); }}')
    run("gcc", "-O3", "-ffast-math", "-c", "-fPIC", "all.c")
    run("gcc", "-shared", "all.o", "-o", "all.so")
    dtype = {"float": numpy.float32, "double": numpy.float64}[kind]
    tiny, most = numpy.finfo(dtype).smallest_subnormal, numpy.finfo(dtype).max
    values = numpy.array([numpy.nan, -numpy.nan, numpy.inf, -numpy.inf, most, -most, tiny, -tiny, 0, 1, -2.5], dtype)
    rows, out = numpy.random.default_rng(1).choice(values, (9, 9999)), numpy.empty(9999, dtype)
    ctypes.CDLL(str(Path("all.so").resolve())).all(
        (ctypes.c_void_p * 9)(*(row.ctypes.data for row in rows)), out.ctypes
    )
    assert numpy.array_equal(out, numpy.sort(rows, axis=0)[4], equal_nan=True)
    for flags in (["-o", "a.h"], ["-o", "a.v"]):
        assert "--nan-largest" in axmed("export", net, "--nan-largest", *flags, status=2).stderr
