"""A seeded search must not depend on what the language leaves to the compiler, such as the order of arguments."""

import sys
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from harness import AXMED, ROOT, has, run

PROGRAM = """
#include <cstdio>
#include "axmed/design.hpp"
int main() {
  using namespace axmed;
  for (const Network& start : {generate_exact(9), generate_exact(13), generate_exact(25), generate_exact(Window{3, 3})})
    for (const Goal& goal : {Goal{.max_q = 0.4}, Goal{.max_distance = 0}}) {
      const SearchParams params{.budget = {.evaluations = 900000}, .seed = 5, .threads = 8};
      const Network net = design(start, goal, params).best.network;
      for (const Node& node : net.nodes()) std::printf("%d:%d ", node.a, node.b);
      std::printf("\\n");
    }
}
"""


def test_clang_and_gcc_find_the_same_networks():
    Path("main.cpp").write_text(PROGRAM)
    flags = ["-std=c++20", "-O1", "-ffp-contract=off", f"-I{ROOT}/include", f"-I{ROOT}/src"]
    rest = [
        Path(AXMED).with_name("libaxmed.a"),
        "-lfmt",
        "-lhwy",
        *["-lbdd"] * has("BuDDy"),
        *["-liconv"] * Path(sys.prefix, "lib/libiconv.so").exists(),
    ]
    # The folders that draw random numbers, by Clang. The library supplies all others, and their vector kernels.
    for folder in ("analysis", "search"):
        files = [path for path in (ROOT / "src" / folder).glob("*.cpp") if "foreach_target" not in path.read_text()]
        Path(f"{folder}.cpp").write_text("".join(f'#include "{path}"\n' for path in sorted(files)))
    with ThreadPoolExecutor(2) as pool:
        list(pool.map(lambda unit: run("clang++", *flags, "-c", unit), ["analysis.cpp", "search.cpp"]))
    run("clang++", *flags, "main.cpp", *Path().glob("*.o"), *rest, "-o", "mixed")
    run("g++", *flags, "main.cpp", *rest, "-o", "plain")
    assert run("./mixed").stdout == run("./plain").stdout != ""
