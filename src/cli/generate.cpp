#include <fmt/core.h>

#include "networks.hpp"

namespace axmed::cli {
namespace {

void declare_result(Options& options, std::optional<int>& rank, std::string& output) {
  options.integer("--rank", "R", "The target rank, from 1, the smallest (default: the median)", rank, 1, max_inputs);
  options.output("-o,--output", "The network, as .cha or .json; - for standard output", output).required();
}

class GenerateExact : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"generate exact", "An exact network for any size and rank",
            "axmed generate exact --inputs 25 -o exact25.cha"};
  }

  void declare(Options& options) override {
    options.integer("--inputs", "N", "The number of inputs", inputs_, 1, max_inputs)
        .excludes(options.window("A sliding network for this window", window_));
    declare_result(options, rank_, output_);
  }

  Exit run(const Invocation& invocation) override {
    if (!inputs_ && !window_) throw InputError("give --inputs N or --window WxH");
    deliver_network(window_ ? generate_exact(*window_, rank_) : generate_exact(inputs_.value_or(0), rank_), output_,
                    invocation);
    return Exit::done;
  }

 private:
  std::optional<int> inputs_;
  std::optional<Window> window_;
  std::optional<int> rank_;
  std::string output_;
};

class GenerateMom : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"generate mom", "A median of medians", "axmed generate mom 5 5 -o mom25.cha"};
  }

  void declare(Options& options) override {
    options.texts("LEVEL", "", "A number of inputs or a NET; the first level meets the inputs", levels_).required();
    declare_result(options, rank_, output_);
  }

  Exit run(const Invocation& invocation) override {
    std::vector<Network> levels;
    for (const std::string& level : levels_) {
      if (level.empty() || level.find_first_not_of("0123456789") != std::string::npos) {
        levels.push_back(load(level).network.unrolled());
        continue;
      }
      const auto inputs = static_cast<int>(parse_integer(level, 1, max_inputs));
      try {
        levels.push_back(generate_exact(inputs));
      } catch (const InputError& error) {
        throw InputError(
            fmt::format("the level {}: {}, with 'axmed generate exact', and give the file", level, error.what()));
      }
    }
    deliver_network(median_of_medians(levels, rank_), output_, invocation);
    return Exit::done;
  }

 private:
  std::vector<std::string> levels_;
  std::optional<int> rank_;
  std::string output_;
};

}  // namespace

std::unique_ptr<Command> generate_exact_command() { return std::make_unique<GenerateExact>(); }
std::unique_ptr<Command> generate_mom_command() { return std::make_unique<GenerateMom>(); }

}  // namespace axmed::cli
