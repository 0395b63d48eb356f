"""A video core under a driver of the tests' own, and a reference for it in Python."""

import json
import random
import re
from pathlib import Path

from harness import ROOT, TANGLE, axmed, axmed_json, cheapest, function_of, write
from simulators import ghdl, icarus

DRIVER = ROOT / "tests/circuits/stream_driver"
# Shared nodes on one column at a delay, on two columns, and with fan-out between them.
ODD = dict(
    format="axmed-sliding",
    version=1,
    width=5,
    height=3,
    output=[12, 0],
    nodes=[[[0, 1], [2, 1]], [[3, 0], [1, 0]], [[4, 0], [4, 2]], [[6, 0], [5, 2]], [[7, 1], [9, 0]]],
)


def network(kind):
    """A NET, its window, and its function."""
    if not kind[0].isdigit():
        net, window = {
            "odd": lambda: (write("n.json", json.dumps(ODD)), (5, 3)),
            "tangle": lambda: (write("n.cha", TANGLE), (3, 3)),
            "approximate": lambda: (cheapest("--window", "5x5", "--max-q", 0.85), (5, 5)),
        }[kind]()
        return net, window, function_of(net)
    window = tuple(map(int, kind.split("x")))
    rank = (window[0] * window[1] + 1) // 2
    axmed("generate", "exact", "--window", kind, "--rank", rank, "-o", "n.json")
    net = cheapest("--window", kind, "--exact") if kind in ("3x3", "5x5", "7x7") else "n.json"
    return net, window, lambda values: sorted(values)[rank - 1]


def source_of(place, size, border):
    """Where a window reads, or None."""
    if 0 <= place < size:
        return place
    edge, outwards = (0, -1) if place < 0 else (size - 1, 1)
    return {"replicate": edge, "mirror": 2 * edge - place, "reflect": 2 * edge - place + outwards}.get(border)


class Core:
    """`options` are the command's flags, with underscores."""

    def __init__(self, kind, language="v", **options):
        self.net, self.window, self.select = network(kind) if isinstance(kind, str) else kind
        self.language = language
        self.options = dict(format="stream", channels=1, pixels=1, border="replicate", width=8, frame="64x64") | options
        self.flags = []
        for name, value in self.options.items():
            flag = "--" + name.replace("_", "-")
            self.flags += [flag] * value if isinstance(value, bool) else [flag, value]
        self.made = axmed_json(
            "export", self.net, *self.flags, "--testbench", f"tb.{language}", "-o", f"core.{language}"
        )
        self.width = self.options["width"]
        self.draw = random.Random(1)

    def bits(self):
        bits = self.width * self.options["channels"] * self.options["pixels"]
        return -(-bits // 8) * 8 if self.options.get("pad_bytes") else bits

    def filtered(self, plane, x, y):
        (across, down), border = self.window, self.options["border"]
        places = [
            (source_of(y + j - down // 2, len(plane), border), source_of(x + i - across // 2, len(plane[0]), border))
            for j in range(down)
            for i in range(across)
        ]
        if border == "copy" and any(None in place for place in places):
            return plane[y][x]
        constant = self.options.get("border_value", 0)
        return self.select([constant if None in place else plane[place[0]][place[1]] for place in places])

    def filtered_plane(self, plane, first):
        """`first` is the frame's first value."""
        return [[self.filtered(plane, x, y) for x in range(len(row))] for y, row in enumerate(plane)]

    def frame(self, size, lengths=()):
        """The beats that go in, and those that must come out, as bits. Only the first beat has the right size.
        `lengths` are those of the first lines as they are sent, in beats."""
        (width, height), pixels = size, self.options["pixels"]
        low = -(2 ** (self.width - 1)) if self.options.get("signed") else 0
        values = [low, low + 2**self.width - 1] + [low + self.draw.getrandbits(self.width) for _ in range(30)]
        planes = [[self.draw.choices(values, k=width) for _ in range(height)] for _ in range(self.options["channels"])]
        for plane in planes:
            for row, length in zip(plane, lengths):
                row[:] = [row[min(x, length * pixels - 1)] for x in range(width)]

        def beats(planes, lengths, beyond):
            for y in range(height):
                end = lengths[y] * pixels if y < len(lengths) else width
                for x in range(0, end, pixels):
                    words = [plane[y][p] if p < width else beyond() for p in range(x, x + pixels) for plane in planes]
                    data = sum(word % 2**self.width << i * self.width for i, word in enumerate(words))
                    yield f"{x == y == 0:d}{x + pixels >= end:d}{data:0{self.bits()}b}"

        sent = beats(planes, lengths, lambda: self.draw.choice(values))
        given = [f"0{self.draw.getrandbits(32):032b}{beat}" for beat in sent]
        given[0] = sized(given[0], size)
        first = planes[0][0][0]
        passes = [c == self.options.get("pass_channel") or self.options.get("bypass") and first % 2 for c in range(4)]
        filtered = [plane if passes[c] else self.filtered_plane(plane, first) for c, plane in enumerate(planes)]
        return given, list(beats(filtered, (), int))

    def play(self, beats, size, stalls=(0, 0)):
        """The clocks at which beats went in, and the clocks and beats that came out since the last reset.
        `faults` then counts the short lines, long lines and early frames that were flagged."""
        write("in.txt", "\n".join(beats) + "\n")
        values = dict(
            WIDTH=self.width,
            BITS=self.bits(),
            FRAME_WIDTH=size[0],
            FRAME_HEIGHT=size[1],
            BEATS=len(beats),
            IN_STALL=stalls[0],
            OUT_STALL=stalls[1],
        )
        optional = ("runtime_size", "runtime_threshold", "bypass", "line_sync")
        ports = [name.upper() for name in optional if self.options.get(name)]
        if self.language == "v":
            settings = [f"-Pdriver.{key}={value}" for key, value in values.items()] + ["-D" + port for port in ports]
            said = icarus(*settings, "core.v", DRIVER.with_suffix(".v"))
        else:
            text = DRIVER.with_suffix(".vhd").read_text()
            Path("driver.vhd").write_text(re.sub("--({})".format("|".join(ports)), "", text) if ports else text)
            said = ghdl("08", "driver", "core.vhd", "driver.vhd", generics=[f"-g{k}={v}" for k, v in values.items()])
        self.said = said
        lines = [line.split() for line in said.split("reset")[-1].strip().splitlines()]
        outputs = [line for line in lines if line[0] == "out"]
        self.faults = [sum(line[1][kind] == "1" for line in lines if line[0] == "fault") for kind in range(3)]
        went_in = [int(line[1]) for line in lines if line[0] == "in"]
        return went_in, [int(line[1]) for line in outputs], [line[2] for line in outputs]

    def check_frames(self, sizes, largest, stalls):
        frames = [self.frame(size) for size in sizes]
        came_out = self.play([beat for given, _ in frames for beat in given], largest, stalls)[2]
        assert came_out == [beat for _, expected in frames for beat in expected]


def sized(beat, size):
    return f"{beat[0]}{size[0] % 65536:016b}{size[1] % 65536:016b}{beat[33:]}"


def replace_memory(path, checks=True):
    """Puts a macro's model in the place of any memory module. Its output is x except in the clock after a read.
    With `checks`, it stops at a collision, and at an address out of range."""
    declared = "reg [WORD_BITS-1:0] lines [0:WORDS-1], read; assign read_data = read;"
    models = dict(
        memory="""read <= read_enable ? lines[read_address] : 'bx;
        if (write_enable) lines[write_address] <= write_data;
        if (read_enable && write_enable && read_address == write_address) $fatal(1, "a collision");""",
        ram="""read <= enable && !write ? lines[address] : 'bx;
        if (enable && write) lines[address] <= write_data;
        if (enable && address >= WORDS) $fatal(1, "out of range");""",
    )
    text = Path(path).read_text()
    for name, model in models.items():
        model = model if checks else model.rpartition("\n")[0]
        body = f"{declared} always @(posedge clk) begin {model} end endmodule"
        text = re.sub(rf"(module core_{name} .*?\n\);).*?endmodule", rf"\1 {body}", text, count=1, flags=re.S)
    write(path, text)
