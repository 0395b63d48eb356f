#include "axmed/catalog.hpp"

#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

class Catalog : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"catalog", "List the built-in networks; catalog:NAME then stands for one",
            "axmed catalog --inputs 25 --max-q 0.02"};
  }

  void declare(Options& options) override {
    declare_query(options, query_);
    options.flag("--front", "Only those that no other beats in cost and Q", front_);
    options.flag("--superseded", "Also those that are no longer the best at anything", query_.superseded);
    options.flag("--names", "Only list every name, without proving anything", names_);
    declare_pricing(options, query_.pricing);
  }

  Exit run(const Invocation& invocation) override {
    if (names_) {
      if (is_given(query_) || front_ || invocation.json)
        throw InputError("--names lists every name, and takes no other flag");
      for (const CatalogEntry& entry : catalog()) print(entry.name + "\n");
      return Exit::done;
    }
    std::vector<NamedDesign> designs = select_from_catalog(query_);
    if (front_) designs = pareto_front(std::move(designs), query_.pricing.goal().model, FrontOf::q);
    print(invocation.json   ? to_json(designs)
          : designs.empty() ? "No entry matches; 'axmed design' searches for any size and goal.\n"
                            : text_of(designs));
    return Exit::done;
  }

 private:
  CatalogQuery query_;
  bool front_ = false;
  bool names_ = false;
};

}  // namespace

std::unique_ptr<Command> catalog_command() { return std::make_unique<Catalog>(); }

}  // namespace axmed::cli
