/// Every network reader, with the format told from the content and with each forced. What is read must be written and
/// read back unchanged.
#include <cstdint>
#include <cstdlib>

#include "axmed/io.hpp"

extern "C" int LLVMFuzzerTestOneInput(const std::uint8_t* data, std::size_t size) {
  using namespace axmed;
  for (int format = -1; format <= static_cast<int>(Format::source); ++format) {
    ReadOptions options{.rank = size % 3 == 0 ? std::optional(1) : std::nullopt};
    if (format >= 0) options.format = static_cast<Format>(format);
    if (size % 7 == 0) options.one_based = true;
    if (size % 11 == 0) options.lines = {2, 5};
    std::optional<Network> net;
    try {
      net = parse_network({reinterpret_cast<const char*>(data), size}, "fuzz", options).network;
    } catch (const Error&) {
      continue;
    }
    const Format written = net->sliding() != nullptr ? Format::json : Format::cha;
    if (parse_network(to_text(*net, written), "again").network != *net || cost_of(*net).cas > net->size()) std::abort();
  }
  return 0;
}
