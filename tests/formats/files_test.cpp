#include "support/files.hpp"

#include "axmed/io.hpp"
#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

TEST(FormatsFiles, TheExtensionPicksTheFormatInAnyCase) {
  const ScratchFolder folder;
  write_network(generate_exact(4, 2), folder / "a.JSON");
  EXPECT_TRUE(contains(read_file(folder / "a.JSON"), "\"nw\""));
  EXPECT_EQ(read_network(folder / "a.JSON").network.rank(), 2);
  EXPECT_TRUE(contains(error_of([&] { write_network(generate_exact(3), folder / "a.txt"); }), ".cha or .json"));
}

TEST(FormatsFiles, TechnologyFilesKeepTheirFigures) {
  const ScratchFolder folder;
  write_technology({1.5, 0.1 + 0.2, 3}, "\"odd\"\n\xff", folder / "t.json");
  EXPECT_EQ(read_technology(folder / "t.json").comparator, 0.1 + 0.2);
  const std::string start = R"({"format": "axmed-technology", "version": 1, "mux": 1, "comparator": 2, "register": )";
  write_file(folder / "t.json", "\xef\xbb\xbf" + start + "3}\r\n");
  EXPECT_EQ(read_technology(folder / "t.json").reg, 3);
  write_file(folder / "t.json", start + "-3}");
  EXPECT_TRUE(
      contains(error_of([&] { static_cast<void>(read_technology(folder / "t.json")); }), "t.json:1:85: an area"));
}

}  // namespace
}  // namespace axmed::test
