#!/usr/bin/python3
"""Sends a whole 3840x2160 colour frame through a 5x5 core at 4 pixels a clock in Verilator, beside axmed filter."""

import subprocess
import sys
import tempfile
from pathlib import Path

import numpy
from pages import axmed, cheapest

WIDTH, HEIGHT, PIXELS = 3840, 2160, 4
HEADING = f"P6\n{WIDTH} {HEIGHT}\n255\n".encode()
# A beat's 12 bytes lie in memory as they do in a PPM file.
DRIVER = r"""
#include <cstdio>
#include "Vcore.h"
int main() {
  Vcore core;
  const auto tick = [&] { core.aclk = 1; core.eval(); core.aclk = 0; core.eval(); };
  core.aclk = core.aresetn = core.s_axis_tvalid = 0;
  core.eval();
  tick();
  core.aresetn = core.m_axis_tready = 1;
  const long line = WIDTH / PIXELS, beats = line * HEIGHT;
  for (long sent = 0, received = 0, clock = 0; received < beats; ++clock) {
    core.s_axis_tvalid = std::fread(core.s_axis_tdata.data(), 3 * PIXELS, 1, stdin) == 1;
    core.s_axis_tuser = sent == 0;
    core.s_axis_tlast = (sent + 1) % line == 0;
    core.eval();
    sent += core.s_axis_tvalid;
    if (clock > 2 * beats || (core.s_axis_tvalid && !core.s_axis_tready)) return 1;
    if (core.m_axis_tvalid) {
      if (core.m_axis_tuser != (received == 0) || core.m_axis_tlast != (++received % line == 0)) return 2;
      std::fwrite(core.m_axis_tdata.data(), 3 * PIXELS, 1, stdout);
    }
    tick();
  }
}
"""


def main() -> None:
    net = cheapest("--window", "5x5", "--exact")["source"]
    frame = numpy.random.default_rng(1).integers(0, 256, 3 * WIDTH * HEIGHT, dtype=numpy.uint8).tobytes()
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        (folder / "in.ppm").write_bytes(HEADING + frame)
        (folder / "driver.cpp").write_text(f"enum {{ {WIDTH=}, {HEIGHT=}, {PIXELS=} }};{DRIVER}")
        axmed("filter", net, folder / "in.ppm", "-o", folder / "out.ppm")
        flags = f"--format stream --frame {WIDTH}x{HEIGHT} --channels 3 --pixels {PIXELS}"
        axmed("export", net, *flags.split(), "-o", folder / "core.v")
        verilator = ["verilator", "--cc", "--exe", "--build", "-O3", "core.v", "driver.cpp"]
        subprocess.run(verilator, cwd=folder, check=True, stdout=subprocess.DEVNULL)
        came_out = subprocess.run([folder / "obj_dir/Vcore"], input=frame, stdout=subprocess.PIPE, check=True).stdout
        if came_out != (folder / "out.ppm").read_bytes()[-len(frame) :]:
            sys.exit("FAIL: the core and the filter differ")
    print(f"PASS: {WIDTH * HEIGHT} pixels, with a beat taken on every clock")


if __name__ == "__main__":
    main()
