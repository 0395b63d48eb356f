"""axmed check on C and C++."""

import os
from pathlib import Path

import pytest
from harness import axmed, axmed_json, cheapest, run, write

ORDER = "#define ORDER(x, y) if (y < x) { int kept = x; x = y; y = kept; }\n"
THREE = "ORDER(w[0], w[2]); ORDER(w[0], w[1]); ORDER(w[1], w[2]);"
CALL = ["--call", "middle(v)", "--inputs", 3]


@pytest.mark.parametrize(
    "status, text",
    [
        (
            0,
            ORDER + "int middle(int* w) { for (int r = 0; r < 2; r++) { ORDER(w[0], w[1]); ORDER(w[1], w[2]); } "
            "return w[1]; }",
        ),
        (1, ORDER + f"int middle(int* w) {{ {THREE} return w[(3 + 1) / 2]; }}"),
        (1, ORDER + f"int middle(int* w) {{ w[2] = w[1]; {THREE} return w[1]; }}"),
        (1, f"#define ORDER(x, y) if (y < x) {{ x = y; y = x; }}\nint middle(int* w) {{ {THREE} return w[1]; }}"),
        (1, ORDER + f"double middle(int* w) {{ {THREE} return w[1] + 0.25; }}"),
    ],
)
def test_functions_get_their_true_verdict(status, text):
    said = axmed("check", write("m.c", text), *CALL, status=status).stdout
    assert said.startswith("Wrong") if status else "only if the code does nothing but compare and move" in said


@pytest.mark.parametrize("inputs, kind", [(9, "int64"), (17, "uint8"), (27, "double")])
def test_an_approximate_network_has_its_figures_where_every_binary_input_ran(inputs, kind):
    net = cheapest("--inputs", inputs, "--max-q", 0.3)
    axmed("export", net, "--type", kind, "-o", "near.h")
    result = axmed_json("check", "near.h", "--call", "near(v)", "--inputs", inputs, "--type", kind, status=1)
    figures = axmed_json("analyze", net)
    assert not result["proved"] and result.get("ones") == (figures["ones"] if inputs <= 25 else None)


def test_code_that_is_no_network_gets_no_figures():
    write("m.c", "int middle(int* w) { return w[0] + w[1] + w[2] >= 2; }")
    assert "histogram" not in axmed_json("check", "m.c", *CALL, status=1)


@pytest.mark.parametrize(
    "trouble, named", [("*(volatile int*)0 = 1", "signal 11"), ("for (;;) {}", "hangs"), ("exit(0)", "status 0")]
)
def test_a_crash_or_a_hang_comes_with_its_input(trouble, named):
    body = f"if (w[0] == 3 && w[1] == 1) {trouble}; {THREE} return w[1];"
    write("m.c", f"#include <stdlib.h>\n{ORDER}int middle(int* w) {{ {body} }}")
    result = axmed_json("check", "m.c", *CALL, "--time", 1, status=1)
    assert named in result["verdict"] and result["counterexample"] == dict(input=[3, 1, 2], output=None, expected=2)


def test_the_compiler_its_flags_and_its_errors_are_the_users():
    Path("sub $(x)").mkdir()
    write("sub $(x)/order.h", ORDER)
    name = write("a; b.cpp", f'#include "order.h"\nstatic int middle(int* w) {{ {THREE} return w[PLACE]; }}')
    assert "a; b.cpp:1:10: fatal error" in axmed("check", name, *CALL, status=2).stderr
    flags = ["--", "-I", "sub $(x)", "-DPLACE=1"]
    axmed("check", name, *CALL, *flags, env={**os.environ, "CXX": "clang++ -O2"})
    assert "install the package g++" in axmed("check", name, *CALL, env={**os.environ, "CXX": "none"}, status=3).stderr
    write("narrow.c", "int middle(unsigned char* w) { return w[1]; }")
    assert "with v as int32_t v[3]" in axmed("check", "narrow.c", *CALL, status=2).stderr
    assert "RUNS it" in axmed("check", "--help").stdout


@pytest.mark.parametrize("place, status", [(1, 0), (0, 1)])
def test_a_step_that_was_cut_short_is_reported(place, status):
    body = f"if (w[0] < 0) usleep(2000); {THREE} return w[{place}];"
    write("m.c", f"#include <unistd.h>\n{ORDER}int middle(int* w) {{ {body} }}")
    verdict = axmed_json("check", "m.c", *CALL, "--time", 1, status=status)["verdict"]
    assert "--time cut short the run of values over the type's range, after " in verdict


def test_a_verdict_on_floats_says_that_nans_were_not_tried():
    write("m.c", f"{ORDER.replace('int', 'T')}T middle(T* w) {{ {THREE} return w[1]; }}")
    for kind in ("float", "double", "int"):
        said = axmed("check", "m.c", *CALL, "--type", kind, "--", f"-DT={kind}").stdout
        assert ("NaNs were not tried" in said) == (kind != "int") and "cut short" not in said


def test_a_fault_that_needs_the_call_before_comes_with_it():
    write(
        "m.c", f"{ORDER}int middle(int* w) {{ static int m; {THREE} if (w[0] < w[1] || w[1] < 2) m = w[1]; return m; }}"
    )
    result = axmed_json("check", "m.c", *CALL, status=1)
    calls = "".join(f"m = middle((int[]){{{', '.join(map(str, step))}}});" for step in result["replay"]["steps"])
    write("main.c", f'#include "m.c"\nint main(void) {{ int m; {calls} return m; }}')
    run("cc", "main.c")
    run("./a.out", status=result["counterexample"]["output"] % 256)


def test_a_negative_zero_keeps_its_sign():
    body = f"if (w[0] == 0 && 1 / w[0] < 0) return 7; {THREE} return w[1];"
    write("m.c", f"{ORDER.replace('int', 'float')}float middle(float* w) {{ {body} }}")
    assert "[-0 " in axmed("check", "m.c", *CALL, "--type", "float", status=1).stdout


@pytest.mark.parametrize("kind, name", [("int64", "m.c"), ("uint64", "m.cpp")])
def test_all_64_bits_of_a_result_count_where_long_double_has_only_53(kind, name):
    """That is so on Apple's processors. A macro makes it so here, in the code that `check` puts after the file."""
    head = f"typedef {kind}_t T;\n{ORDER.replace('int', 'T')}#define long\n"
    write(name, f"{head}T middle(T* w) {{ {THREE} return w[1]; }}")
    axmed("check", name, *CALL, "--type", kind)
    write(name, f"{head}T middle(T* w) {{ {THREE} return w[1] > (T)1 << 60 ? w[1] ^ 1 : w[1]; }}")
    example = axmed_json("check", name, *CALL, "--type", kind, status=1)["counterexample"]
    assert example["output"] == sorted(example["input"])[1] ^ 1
