/// `axmed generate exact`, `clamp` and `mom`: construct an exact network, a clamp or a median of medians.
#include <fmt/format.h>

#include "command.hpp"

namespace axmed::cli {
namespace {

Exit on_generate_exact(Invocation& given) {
  given.deliver(given.exact_network());
  return Exit::done;
}

Exit on_generate_clamp(Invocation& given) {
  given.deliver(given.clamp_network(), "Proved: " + clamp_guarantee(given.clamp.value_or(0)) + "\n");
  return Exit::done;
}

/// Each level is either a number of inputs, which stands for the exact median of that size, or a network's source.
Exit on_generate_mom(Invocation& given) {
  std::vector<Network> levels;
  for (const std::string& level : given.sources) {
    if (level.empty() || level.find_first_not_of("0123456789") != std::string::npos) {
      levels.push_back(given.load(level).network.unrolled());
      continue;
    }
    const int inputs = options::parse_integer({level}, 1, max_inputs);
    try {
      levels.push_back(generate_exact(inputs));
    } catch (const InputError& error) {
      throw InputError(
          fmt::format("the level {}: {}, with 'axmed generate exact', and give the file", level, error.what()));
    }
  }
  given.deliver(median_of_medians(levels, given.reading.rank));
  return Exit::done;
}

}  // namespace

extern const Command generate_exact_command{options::generate_exact, "generate exact",
                                            "An exact network for any size and rank",
                                            "axmed generate exact --inputs 25 -o exact25.cha", on_generate_exact};
extern const Command generate_clamp_command{options::generate_clamp, "generate clamp",
                                            "A centre-weighted median, which changes only pixels that stand out",
                                            "axmed generate clamp 1 --window 3x3 -o clamp.json", on_generate_clamp};
extern const Command generate_mom_command{options::generate_mom, "generate mom", "A median of medians",
                                          "axmed generate mom 5 5 -o mom25.cha", on_generate_mom};

}  // namespace axmed::cli
