"""SystemVerilog that only Yosys's read_slang can read."""

import pytest
from harness import ROOT, axmed, axmed_json, has, write

pytestmark = pytest.mark.skipif(not has("yosys read_slang"), reason="this Yosys has no read_slang")

RARE = "(t == 16'd40503)"  # Random inputs seldom have this median.


def design(body, port="logic [15:0] w [3]", first=0):
    return write(
        "m.sv",
        f"""typedef logic signed [15:0] sample;
        module top #(N = 2) (input clk, input {port}, output logic [15:0] m);
          wire [15:0] t = w[{first}] < w[{first + 1}] == w[{first + 1}] < w[{first + 2}] ? w[{first + 1}]
                        : w[{first}] < w[{first + 1}] == w[{first}] < w[{first + 2}] ? w[{first + 2}] : w[{first}];
          {body}
        endmodule""",
    )


def test_an_unpacked_port_is_proved_and_simulated():
    result = axmed_json("check", ROOT / "tests/check/projects/unpacked_port.sv", "--top", "top")
    assert result["exact"] is True and result["simulator"] == "Icarus Verilog", result["verdict"]


@pytest.mark.parametrize("port, first", [("sample w [N+1:2]", 2), ("logic [15:0] w [1:N]", 1)])
def test_elements_keep_their_names_and_signs(port, first):
    flags = ["--top", "top", "--parameter", "N=3"]
    assert axmed_json("check", design("assign m = t;", port, first), *flags)["exact"] is True
    result = axmed_json("check", design(f"assign m = w[{first}];", port, first), *flags, "--inputs", 3, status=1)
    assert f"w[{first}]" in result["verdict"] and not result["exact"]
    result = axmed_json("check", design(f"assign m = {RARE} ? w[{first}] : t;", port, first), *flags, status=1)
    assert result["replay"]["names"] == [f"w[{first + i}]" for i in range(3)] and "disagreement" not in result
    assert result["counterexample"]["output"] == result["counterexample"]["input"][0]


@pytest.mark.parametrize(
    "body",
    [
        f"wire [15:0] u [2]; assign u[0] = t, u[1] = t; assign m = u[{RARE} ? 2 : 0];",
        f"wire [1:0] d = !{RARE}; assign m = t + 2'd0 / d;",
        f"always_comb unique case (1'b1) !t[0]: m = t; t[0]: m = t; {RARE}: m = t; endcase",
        f"`define ONE unique\nalways_comb `ONE case (1'b1) !t[0]: m = t; t[0]: m = t; {RARE}: m = t; endcase",
        "logic [15:0] r; always @(posedge clk) r = t; always @(posedge clk) m <= r;",
        "logic [15:0] u = t; assign m = u;",
        f"always_comb begin m = t; unique if ({RARE}) m = t; else if (t[0]) m = t; end",
        "function logic [15:0] f(logic [15:0] v); logic seen = 0; if (v == 40503) seen = 1;"
        "return seen && v != 40503 ? 0 : v; endfunction assign m = f(t);",
        "function automatic logic [15:0] f(logic [15:0] v); static sample seen = 0; if (v == 40503) seen = 1;"
        "return seen && v != 40503 ? 0 : v; endfunction assign m = f(t);",
        "wire [15:0] u; assign m = u; assign t = u;",
    ],
)
def test_what_the_language_leaves_open_is_not_proved(body):
    done = axmed("check", design(body), "--top", "top", "--json", status=None)
    assert done.returncode in (0, 1, 2) and '"proved": true' not in done.stdout, done.stdout


@pytest.mark.parametrize(
    "body",
    [
        "function automatic sample f(sample v); sample u = v; return u; endfunction assign m = f(t);",
        "function sample f(sample v); sample u; u = 0; for (int i = 0; i < 2; i++) u = v; return u; endfunction"
        " assign m = f(t);",
        "always_comb begin : b logic [15:0] u; begin u = 0; end if (t[0]) u = t; else u = t; m = u; end",
    ],
)
def test_variables_without_state_are_proved(body):
    assert axmed_json("check", design(body), "--top", "top")["exact"] is True


def test_a_design_that_neither_reader_takes_shows_both_complaints():
    said = axmed("check", design("assign m = absent;"), "--top", "top", status=2).stderr
    assert "m.sv:2" in said and "absent" in said and "given_" not in said and "install" not in said
