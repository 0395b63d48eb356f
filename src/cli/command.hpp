/// A subcommand. Its flags are rows of driver/option_table.cpp. Only dispatch.cpp sees CLI11, which is slow to compile.
#pragma once

#include "driver/options.hpp"
#include "support/table.hpp"

namespace axmed::cli {

enum class Exit { done = 0, no = 1, bad_input = 2, limit = 3 };

struct Invocation : Request {
  bool json = false;

  [[nodiscard]] Collection collected() const { return proved({sources.begin(), sources.end()}); }
  /// Reads --from. From then on, Ctrl-C ends the search and keeps its result.
  void begin_search();
  /// Writes a network to the output and says so, or for "-" writes the network itself to standard output.
  void deliver(const Network& net, const std::string& remark = "") const;
  /// Whether any flag selects from the catalogue.
  [[nodiscard]] bool selects() const;
};

struct Command {
  options::Commands flags;
  std::string_view name;  ///< With a space for one that belongs to a family, as in "generate exact".
  std::string_view summary;
  std::string_view example;
  Exit (*run)(Invocation& given);
};

/// Parses the arguments and runs the command that they name.
[[nodiscard]] Exit dispatch(const Table<Command>& commands, int argc, const char* const* argv);

}  // namespace axmed::cli
