#include <fmt/core.h>

#include "cli/console.hpp"
#include "cli/fronts.hpp"
#include "cli/json_output.hpp"
#include "cli/text_output.hpp"

namespace axmed::cli {
namespace {

class Front : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"front", "Prove networks again, and keep those that no other beats", "axmed front sweep9 median9.cha"};
  }

  void declare(Options& options) override {
    options.texts("SOURCE", "", "Folders, such as those of sweeps, and NETs", specs_).required();
    options.choice("--by", "Cost against Q, or the cheapest for each worst-case distance", measure_,
                   Spellings<FrontOf, 2>{{{"q", FrontOf::q}, {"distance", FrontOf::distance}}});
    costs_.declare(options);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    const std::vector<NamedDesign> designs = load_designs(specs_, reading_, costs_);
    print_front(designs, costs_.goal().model, measure_, invocation.json);
    return Exit::done;
  }

 private:
  std::vector<std::string> specs_;
  std::optional<FrontOf> measure_;
  CostFlags costs_;
  ReadOptions reading_;
};

}  // namespace

void print_front(const std::vector<NamedDesign>& designs, CostModel model, std::optional<FrontOf> measure, bool json) {
  if (json) return print(json_of(pareto_front(designs, model, measure.value_or(FrontOf::q))));
  if (measure != FrontOf::distance) {
    print(fmt::format("The Pareto front of cost ({}) against Q, from {} networks:\n{}",
                      spelling(cost_model_names, model), designs.size(),
                      text_of(pareto_front(designs, model, FrontOf::q))));
  }
  if (measure != FrontOf::q) {
    print(fmt::format("{}The cheapest for each worst-case distance:\n{}", measure ? "" : "\n",
                      text_of(pareto_front(designs, model, FrontOf::distance))));
  }
}

std::unique_ptr<Command> front_command() { return std::make_unique<Front>(); }

}  // namespace axmed::cli
