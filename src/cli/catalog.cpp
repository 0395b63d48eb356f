/// `axmed catalog`: lists the built-in networks that the flags select.
#include "axmed/catalog.hpp"
#include "command.hpp"
#include "console.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

Exit on_catalog(Invocation& given) {
  if (given.names) {
    if (given.selects() || given.front || given.json)
      throw InputError("--names lists every name, and takes no other flag");
    for (const CatalogEntry& entry : catalog()) print(entry.name + "\n");
    return Exit::done;
  }
  const std::vector<NamedDesign> designs = given.entries();
  print(given.json        ? to_json(designs)
        : designs.empty() ? "No entry matches; 'axmed design' searches for any size and goal.\n"
                          : text_of(designs));
  return Exit::done;
}

}  // namespace

extern const Command catalog_command{options::catalog, "catalog",
                                     "List the built-in networks; catalog:NAME then stands for one",
                                     "axmed catalog --inputs 25 --max-q 0.02", on_catalog};

}  // namespace axmed::cli
