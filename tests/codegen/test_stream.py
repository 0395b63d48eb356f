"""The video core, under a driver of its own and against a reference in Python."""

import json
import random
from pathlib import Path

import pytest
from harness import TANGLE, axmed, cheapest, function_of, run, write

DRIVER = Path(__file__).with_name("stream_driver.v")
# Shared nodes on one column at a delay, on two columns, and with fan-out between them.
ODD = dict(
    format="axmed-sliding",
    version=1,
    width=5,
    height=3,
    output=[12, 0],
    nodes=[[[0, 1], [2, 1]], [[3, 0], [1, 0]], [[4, 0], [4, 2]], [[6, 0], [5, 2]], [[7, 1], [9, 0]]],
)


class Core:
    def __init__(self, kind, gap):
        if kind == "odd":
            net, self.window = write("n.json", json.dumps(ODD)), (5, 3)
        elif kind in ("tangle", "approximate"):
            net = write("n.cha", TANGLE) if kind == "tangle" else cheapest("--window", "5x5", "--max-q", 0.85)
            self.window = (3, 3) if kind == "tangle" else (5, 5)
        else:
            self.window = tuple(map(int, kind.split("x")))
            rank = (self.window[0] * self.window[1] + 1) // 2
            axmed("generate", "exact", "--window", kind, "--rank", rank, "-o", "n.json")
            net = cheapest("--window", kind, "--exact") if kind in ("3x3", "5x5") else "n.json"
        self.select = (lambda values: sorted(values)[rank - 1]) if kind[0].isdigit() else function_of(net)
        axmed("export", net, "--format", "stream", *["--line-gap"] * gap, "--testbench", "tb.v", "-o", "core.v")
        self.draw = random.Random(1)

    def frame(self, size, bits=8):
        """The beats that go in, and those that must come out."""
        (width, height), (across, down) = size, self.window
        pixels = [[self.draw.getrandbits(bits) for _ in range(width)] for _ in range(height)]

        def filtered(x, y):
            return self.select(
                [
                    pixels[min(max(y + j - down // 2, 0), height - 1)][min(max(x + i - across // 2, 0), width - 1)]
                    for j in range(down)
                    for i in range(across)
                ]
            )

        def beats(value):
            return [
                (x == y == 0) << bits + 1 | (x == width - 1) << bits | value(x, y)
                for y in range(height)
                for x in range(width)
            ]

        return beats(lambda x, y: pixels[y][x]), beats(filtered)

    def play(self, beats, size, bits=8, stalls=(0, 0)):
        """The clocks at which beats went in, and the clocks and beats that came out since the last reset."""
        write("in.hex", "\n".join(f"{beat:x}" for beat in beats))
        values = dict(
            WIDTH=bits,
            FRAME_WIDTH=size[0],
            FRAME_HEIGHT=size[1],
            BEATS=len(beats),
            IN_STALL=stalls[0],
            OUT_STALL=stalls[1],
        )
        run("iverilog", "-g2005", *[f"-Pdriver.{key}={value}" for key, value in values.items()], "core.v", DRIVER)
        lines = [line.split() for line in run("vvp", "-n", "a.out").stdout.split("reset")[-1].strip().splitlines()]
        outputs = [line for line in lines if line[0] == "out"]
        return (
            [int(line[1]) for line in lines if line[0] == "in"],
            [int(line[1]) for line in outputs],
            [int(line[2]) for line in outputs],
        )


every_core = pytest.mark.parametrize("kind", ["3x3", "5x5", "approximate", "tangle", "odd", "7x1", "1x3", "4x2", "2x3"])
both_modes = pytest.mark.parametrize("gap", [False, True])


@every_core
@both_modes
def test_frames_come_out_right_under_stalls(kind, gap):
    core = Core(kind, gap)
    run("verilator", "--lint-only", "-Wall", "core.v")
    run("iverilog", "-g2005", "core.v", "tb.v")
    assert "PASS" in run("vvp", "-n", "a.out").stdout
    for size, bits, stalls in [
        (core.window, 8, (0, 0)),
        (core.window, 16, (50, 50)),
        ((16, 6), 8, (10, 60)),
        ((9, 8), 16, (70, 0)),
    ]:
        frames = [core.frame(size, bits) for _ in range(3)]
        assert core.play(sum((given for given, _ in frames), []), size, bits, stalls)[2] == sum(
            (out for _, out in frames), []
        )


@every_core
def test_a_pixel_a_clock_with_half_a_window_between_frames(kind):
    core = Core(kind, False)
    width, height = 11, 7
    went_in, came_out, _ = core.play(core.frame((width, height))[0] * 3, (width, height))
    period = width * (height + (core.window[1] - 1) // 2)
    pace = [frame * period + i for frame in range(3) for i in range(width * height)]
    assert [clock - went_in[0] for clock in went_in] == [clock - came_out[0] for clock in came_out] == pace


@pytest.mark.parametrize("kind", ["5x5", "7x1"])
@both_modes
def test_it_recovers_from_broken_frames_and_resets(kind, gap):
    core = Core(kind, gap)
    size = (8, 6)
    broken, (given, expected) = core.frame(size)[0], core.frame(size)
    for start in (broken[:1], broken[:17], broken[:18], broken[:24], broken[:47], broken[5:], broken + broken[1:9]):
        for stalls in ((0, 0), (30, 30)):
            assert core.play(start + given, size, stalls=stalls)[2][-48:] == expected
        assert core.play(start + [given[0] | 1 << 10] + given[1:], size, stalls=(20, 20))[2] == expected


def test_the_bench_fails_on_a_broken_core():
    Core("3x3", False)
    write("core.v", Path("core.v").read_text().replace("b_flush ? above", "1'b0 ? above"))
    run("iverilog", "-g2005", "core.v", "tb.v")
    assert "FAIL" in run("vvp", "-n", "a.out", status=1).stdout
