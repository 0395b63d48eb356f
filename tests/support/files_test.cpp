#include "support/files.hpp"

#include <sys/resource.h>

#include <csignal>

#include "axmed/io.hpp"
#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

namespace fs = std::filesystem;

TEST(SupportFiles, AFailedWriteLeavesTheOlderFileWhole) {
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

TEST(SupportFiles, LinksAreFollowedAndBadPathsAreRefused) {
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

}  // namespace
}  // namespace axmed::test
