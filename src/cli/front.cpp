#include "console.hpp"
#include "networks.hpp"
#include "text_output.hpp"

namespace axmed::cli {
namespace {

class Front : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"front", "Prove networks again, and keep those that no other beats", "axmed front sweep9 median9.cha"};
  }

  void declare(Options& options) override {
    options.texts("SOURCE", "", "Folders, such as those of sweeps, and NETs", specs_).required();
    options.choice("--by", "Cost against Q, or the cheapest for each worst-case distance", measure_);
    declare_pricing(options, pricing_);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    print(fronts_of(load_all(specs_, reading_, pricing_), measure_, invocation.json));
    return Exit::done;
  }

 private:
  std::vector<std::string> specs_;
  std::optional<FrontOf> measure_;
  Pricing pricing_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> front_command() { return std::make_unique<Front>(); }

}  // namespace axmed::cli
