/// `axmed report`: writes one HTML page about the given networks and any selected entries of the catalogue.
#include <fmt/format.h>

#include <algorithm>

#include "command.hpp"
#include "console.hpp"
#include "json_output.hpp"

namespace axmed::cli {
namespace {

Exit on_report(Invocation& given) {
  check_writable(given.output);
  auto [designs, pricing] = given.collected();
  given.limits.pricing = pricing;
  if (given.selects()) std::ranges::move(given.entries(), std::back_inserter(designs));
  if (designs.empty())
    throw InputError("there is no network to report on; give folders, NETs, or flags that select from the catalogue");
  if (given.plots_energy) catch_interrupts();
  write_file(given.output, given.report({designs, pricing}));
  print(given.json
            ? json_with({{"file", given.output}, {"networks", std::ssize(designs)}})
            : fmt::format("Wrote {}: {} network{}.\n", given.output, designs.size(), designs.size() == 1 ? "" : "s"));
  return Exit::done;
}

}  // namespace

extern const Command report_command{options::report, "report",
                                    "Write one HTML page about a sweep, a part of the catalogue, or any networks",
                                    "axmed report median9.cha --inputs 9 --images photo.png -o report.html", on_report};

}  // namespace axmed::cli
