/// What a circuit's file says that it computes, in its last comments. The prover checks every word, and trusts none.
#pragma once

#include "circuits/spec.hpp"

namespace axmed {

struct Promise {
  Network network;
  /// Of the module that has the datapath: the top, or a core's filter. Its architecture and border do not count.
  SelectionSpec spec;
  int latency = 0;
  bool resets = false;     ///< Whether it needs a reset before the first value.
  bool in_core = false;    ///< Then it is only of windows away from the borders.
  bool any_exact = false;  ///< Whether the network only stands for its rank.
};

/// `comment` starts each line.
[[nodiscard]] std::string write_promise(const Promise& promise, std::string_view comment);

/// Nothing, if the text has none, or one of a later version. Throws InputError for one that makes no sense.
[[nodiscard]] std::optional<Promise> read_promise(std::string_view text);

}  // namespace axmed
