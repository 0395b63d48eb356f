#include <fmt/core.h>

#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"
#include "study_flags.hpp"

namespace axmed::cli {
namespace {

class PlaceCommand : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"place", "Arrange a network's inputs in its window to suit your images; cost and proof stay the same",
            "axmed place median9.cha --images photo.png -o placed9.cha"};
  }

  void declare(Options& options) override {
    options.text("NET", "", "A file, - for standard input, or catalog:NAME", spec_).required();
    options.output("-o,--output", "The network, as .cha or .json", output_).required();
    flags_.declare(options);
    options.parsed("--evaluations", "N", "Arrangements to try (default: more for more inputs)", params_.evaluations,
                   parse_count);
    options.integer("--threads", "T", "Threads (default: every core)", params_.threads, 1, 1024);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    const Network net = load(spec_, reading_).network;
    check_output(net);
    params_.study = flags_.params();
    const Placement placed = with_progress(net);
    write_network(placed.network, output_);
    print(invocation.json
              ? json_with({{"file", output_}}, to_json(placed))
              : fmt::format(
                    "SSIM against the exact filter, measured on parts of the images that were not trained on: {:.4f} "
                    "before, and {:.4f} now.\nWrote {}, with the same cost and the same proof.\n",
                    placed.ssim_before, placed.ssim_after, output_));
    return Exit::done;
  }

 private:
  void check_output(const Network& net) const {
    const Format format = format_for(output_);
    if (net.sliding() != nullptr && format != Format::json)
      throw InputError(fmt::format("{}: .cha cannot hold what a sliding network shares; write it as .json", output_));
    try {
      static_cast<void>(to_text(net, format));
    } catch (const InputError& error) {
      throw InputError(fmt::format("{}: {}", output_, error.what()));
    }
    check_writable(output_);
  }

  [[nodiscard]] Placement with_progress(const Network& net) const {
    ProgressLine line;
    PlaceParams params = params_;
    params.on_progress = [&](double done) {
      if (line.due()) line.show(fmt::format("Placing: {:.0f}%", 100 * done));
    };
    return place(net, params);
  }

  std::string spec_;
  std::string output_;
  StudyFlags flags_;
  PlaceParams params_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> place_command() { return std::make_unique<PlaceCommand>(); }

}  // namespace axmed::cli
