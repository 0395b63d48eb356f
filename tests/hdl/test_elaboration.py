"""What a design means is the compiler's to say: its bindings, its types and its parameters."""

import time

import pytest
from harness import axmed, axmed_json, write

CONTEXT = "library ieee; use ieee.std_logic_1164.all; use ieee.numeric_std.all;\n"
RIGHT = "maximum(minimum(a, b), minimum(maximum(a, b), c))"
MIDDLE = "(a < b ? (b < c ? b : a < c ? c : a) : (a < c ? a : b < c ? c : b))"


def entity(name, kind="unsigned(7 downto 0)", uses=""):
    return f"{CONTEXT}{uses}entity {name} is port (a, b, c : in {kind}; m : out {kind}); end;\n"


def architecture(name, of, body):
    return f"architecture {name} of {of} is begin {body} end;\n"


def exact(*arguments):
    return axmed_json("check", *arguments, status=None)["exact"]


@pytest.mark.parametrize("top", ["core", "outer", "through_component", ""])
@pytest.mark.parametrize("last_is_right", [False, True])
def test_the_last_architecture_is_bound(top, last_is_right):
    both = [architecture("right", "core", f"m <= {RIGHT};"), architecture("wrong", "core", "m <= a;")]
    both = both[::-1] if last_is_right else both
    above = entity("outer") + architecture("one", "outer", "u : entity work.core port map (a, b, c, m);")
    if top == "through_component":
        above = f"""{entity(top)} architecture one of {top} is
          component core port (a, b, c : in unsigned(7 downto 0); m : out unsigned(7 downto 0)); end component;
          begin u : core port map (a, b, c, m); end;"""
    flags = ["--top", top] * bool(top)
    assert exact(write("all.vhd", entity("core") + "".join(both) + above), *flags) is last_is_right
    files = [
        write("top.vhd", above),
        write("z.vhd", both[0]),
        write("core.vhd", entity("core")),
        write("a.vhd", both[1]),
    ]
    assert exact(*files, *flags) is last_is_right


def test_a_named_architecture_is_bound_and_a_file_that_may_hold_the_last_must_compile():
    text = entity("core") + architecture("right", "core", f"m <= {RIGHT};")
    bench = write("bench.vhd", "library absent; entity bench is end; architecture a of bench is begin end;")
    assert exact(write("one.vhd", text), bench, "--top", "core")
    other = write("other.vhd", "library absent;" + architecture("wrong", "core", "m <= a;"))
    assert "other.vhd:1" in axmed("check", "one.vhd", other, "--top", "core", status=2).stderr
    text += architecture("wrong", "core", "m <= a;") + entity("outer")
    assert exact(
        write("two.vhd", text + architecture("a", "outer", "u : entity work.core(right) port map (a, b, c, m);"))
    )


@pytest.mark.parametrize(
    "kind, signed",
    [
        ("signed(7 downto 0)", True),
        ("unsigned(7 downto 0)", False),
        ("integer range -100 to 100", True),
        ("integer range 100 downto -1", True),
        ("natural range 3 to 200", False),
    ],
)
def test_a_sign_is_the_types_whatever_its_name(kind, signed):
    text = f"{CONTEXT}package kinds is subtype inner is {kind}; subtype signed_or_not is inner; end;\n"
    text += "-- a, b, c : in signed(7 downto 0);\n" + entity("core", "signed_or_not", "use work.kinds.all;")
    result = axmed_json("check", write("m.vhd", text + architecture("a", "core", f"m <= {RIGHT};")))
    assert result["exact"] and any("signed, as declared" in line for line in result["assumptions"]) == signed


def test_the_sign_of_an_inner_port_is_not_the_tops():
    text = entity("core", "signed(7 downto 0)") + architecture("a", "core", f"m <= {RIGHT};") + entity("outer")
    body = "u : entity work.core port map (signed(a), signed(b), signed(c), r); m <= unsigned(r);"
    text += f"architecture a of outer is signal r : signed(7 downto 0); begin {body} end;"
    assert exact(write("m.vhd", text), "--top", "outer") is False


def test_two_types_of_one_name_are_not_guessed_at():
    text = f"{CONTEXT}package one is subtype sample is signed(7 downto 0); end;\n"
    text += f"{CONTEXT}package two is subtype sample is unsigned(7 downto 0); end;\n"
    text += entity("core", "work.two.sample", "use work.one.all;") + architecture("a", "core", f"m <= {RIGHT};")
    assert "give --signed or --unsigned" in axmed("check", write("m.vhd", text), status=2).stderr
    assert exact("m.vhd", "--unsigned")


def test_values_outside_an_integers_range_are_not_tried():
    text = entity("core", "integer range 0 to 200") + architecture("a", "core", f"m <= minimum(200, {RIGHT});")
    assert exact(write("m.vhd", text))
    assert exact(write("m.vhd", text.replace("minimum(200", "minimum(199"))) is False


def test_a_signal_that_ghdl_takes_for_another_is_refused():
    text = entity("core") + architecture("a", "core", f"m <= {RIGHT};") + entity("outer")
    text += """architecture a of outer is signal u_m : unsigned(7 downto 0); begin
      u : entity work.core port map (a, b, c, open); m <= u_m; end;"""
    assert "u_m" in axmed("check", write("m.vhd", text), status=2).stderr


def verilog(body, heading=""):
    return write("m.v", f"module m {heading}(input [7:0] a, b, c, output [7:0] y);\n{body}\nendmodule")


def test_a_parameter_keeps_its_sign():
    verilog(f"assign y = N - 6 < 0 ? a : {MIDDLE};", "#(parameter N = 9)")
    assert [exact("m.v", "--top", "m", "--parameter", f"N={n}") for n in (-5, 5, 6)] == [False, False, True]
    assert "M" in axmed("check", "m.v", "--top", "m", "--parameter", "M=1", status=2).stderr


def test_what_only_yosys_would_accept_is_not_proved():
    assert exact(verilog(f"`ifdef YOSYS\nassign y = {MIDDLE};\n`else\nassign y = a;\n`endif")) is False
    verilog(f"wire go = 1; assign go = a != 3; assign y = go ? {MIDDLE} : 0;")
    assert "conflict" in axmed("check", "m.v", status=2).stderr


@pytest.mark.parametrize("declared, part", [("[19:4]", "[19:12]"), ("[0:15]", "[0:7]")])
def test_a_part_of_the_output_goes_by_its_declared_indices(declared, part):
    write("m.v", f"module m(input [7:0] a, b, c, output {declared} y); assign y = {{{MIDDLE}, a}}; endmodule")
    assert exact("m.v", "--output-port", "y" + part)


@pytest.mark.parametrize(
    "name, text",
    [
        (
            "m.v",
            "module m(input [23:0] w, output reg [7:0] y); integer i;\n"
            "always @* for (i = 0; i < 3; i = i * 2) y = w[8*i +: 8]; endmodule",
        ),
        (
            "m.vhd",
            f"""{entity("core")} architecture a of core is
          function slow return natural is variable n : natural := 0; begin
            for i in 0 to 99999 loop for j in 0 to 999999 loop n := (n + j) mod 7; end loop; end loop; return n; end;
          constant k : natural := slow; begin m <= a + k; end;""",
        ),
    ],
)
def test_the_time_bounds_elaboration(name, text):
    start = time.monotonic()
    assert "did not elaborate the design in 1 s" in axmed("check", write(name, text), "--time", 1, status=3).stderr
    assert time.monotonic() - start < 60
