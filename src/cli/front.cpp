/// `axmed front`: analyses the given networks, and prints their Pareto fronts of cost against error.
#include "command.hpp"
#include "console.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

Exit on_front(Invocation& given) {
  print(fronts_of(given.collected(), given.by, given.json));
  return Exit::done;
}

}  // namespace

extern const Command front_command{options::front, "front", "Prove networks again, and keep those that no other beats",
                                   "axmed front sweep9 median9.cha", on_front};

}  // namespace axmed::cli
