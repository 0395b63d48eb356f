#include <fmt/core.h>

#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"

namespace axmed::cli {
namespace {

class FilterCommand : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"filter", "Apply a network to an image", "axmed filter median9.cha photo.png -o filtered.png"};
  }

  void declare(Options& options) override {
    options.text("NET", "", "A file, - for standard input, or catalog:NAME", spec_).required();
    options.text("IN", "", "A PNG, JPEG, TIFF, BMP, PBM, PGM or PPM image", input_).required();
    options.output("-o,--output", "The result; the extension picks the format", output_).required();
    options.window("The window (default: the network's own, or a square)", params_.window);
    options.choice("--border", "What lies beyond the edge, as in SciPy (default: replicate, which is its nearest)",
                   params_.border);
    options.one("--border-value", "V", "The value of a constant border (default: 0)", [this](const std::string& given) {
      border_value_ = given.starts_with('-') ? -parse_amount(given.substr(1)) : parse_amount(given);
    });
    options.choice("--nan", "Whether a NaN stays, or is filled from its window (default: keep)", params_.nans);
    options.integer("--page", "P", "The page or frame of a file that has several, from 1", page_, 1, 65535);
    options.integer("--threads", "T", "Threads (default: every core)", params_.threads, 1, 1024);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    if (border_value_ && params_.border != Border::constant)
      throw InputError("--border-value is for --border constant");
    params_.border_value = border_value_.value_or(0);
    const Network net = load(spec_, reading_).network;
    const Window window = window_for(net, params_.window);
    const Image image = read_image(input_, page_);
    const std::vector<std::string> changes = changes_on_writing(image, output_);
    check_writable(output_);
    write_image(filter(net, image, params_), output_);
    for (const std::string& change : changes) note(output_ + ": " + change);
    const auto bits = static_cast<std::int64_t>(8 * image.format.sample_bytes());
    const Fields record{{"file", output_},
                        {"width", std::int64_t{image.width}},
                        {"height", std::int64_t{image.height}},
                        {"channels", std::int64_t{image.format.channels}},
                        {"bits", bits}};
    print(invocation.json
              ? json_with(record)
              : fmt::format("Wrote {}: {}x{} pixels of {} x {} bits, through a {}x{} window.\n", output_, image.width,
                            image.height, image.format.channels, bits, window.width, window.height));
    return Exit::done;
  }

 private:
  std::string spec_;
  std::string input_;
  std::string output_;
  FilterParams params_;
  std::optional<double> border_value_;
  std::optional<int> page_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> filter_command() { return std::make_unique<FilterCommand>(); }

}  // namespace axmed::cli
