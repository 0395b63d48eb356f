#include "support/files.hpp"

#include <sys/resource.h>

#include <csignal>

#include "axmed/io.hpp"
#include "support/support.hpp"

namespace axmed::test {
namespace {

namespace fs = std::filesystem;

TEST(FormatsFiles, AFailedWriteLeavesTheOlderFileWhole) {
  const ScratchFolder folder;
  write_file(folder / "kept", "old");
  rlimit before{};
  getrlimit(RLIMIT_FSIZE, &before);
  const rlimit small{100, before.rlim_max};
  const auto handler = std::signal(SIGXFSZ, SIG_IGN);
  setrlimit(RLIMIT_FSIZE, &small);
  const std::string message = error_of([&] { write_file(folder / "kept", std::string(1000, 'x')); });
  const std::string early = error_of([&] { check_writable(folder / "kept"); });
  setrlimit(RLIMIT_FSIZE, &before);
  static_cast<void>(std::signal(SIGXFSZ, handler));
  EXPECT_TRUE(contains(message, "kept: cannot write"));
  EXPECT_TRUE(contains(early, "kept: cannot write"));
  EXPECT_EQ(read_file(folder / "kept"), "old");
  EXPECT_EQ(std::distance(fs::directory_iterator(folder / ""), {}), 1);
}

TEST(FormatsFiles, LinksAreFollowedAndBadPathsAreRefused) {
  const ScratchFolder folder;
  fs::create_symlink("real", folder / "link");
  write_file(folder / "link", "text");
  EXPECT_EQ(read_file(folder / "real"), "text");
  write_file_if_absent(folder / "real", "other");
  EXPECT_EQ(read_file(folder / "link"), "text");
  EXPECT_THROW(check_writable(folder / "no/such"), SystemError);
  EXPECT_THROW(check_writable(folder / ""), SystemError);
  EXPECT_THROW(static_cast<void>(read_file(folder / "")), InputError);
  EXPECT_THROW(static_cast<void>(read_file(folder / "real", 3)), LimitError);
}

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
