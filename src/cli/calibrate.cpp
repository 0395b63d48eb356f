#include <fmt/core.h>

#include "axmed/io.hpp"
#include "axmed/synthesis.hpp"
#include "command.hpp"
#include "console.hpp"
#include "json_output.hpp"
#include "target_flags.hpp"

namespace axmed::cli {
namespace {

class Calibrate : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"calibrate", "Measure the parts of the area model on your own cells, for --tech",
            "axmed calibrate --liberty /usr/share/qflow/tech/osu018/osu018_stdcells.lib --width 12 -o osu018.json"};
  }

  void declare(Options& options) override {
    cells_.declare_cells(options).required();
    options.integer("--width", "BITS", "The width of a value (default: 8)", width_, 1, 4096);
    options.output("-o,--output", "The technology file", output_).required();
  }

  Exit run(const Invocation& invocation) override {
    check_writable(output_);
    const Target target = cells_.target();
    const Technology areas = calibrate_cells(target, width_);
    write_technology(areas, fmt::format("{} bits on {}", width_, target.liberty[0].filename().string()), output_);
    const Fields record{{"file", output_},
                        {"width", std::int64_t{width_}},
                        {"mux", areas.mux},
                        {"comparator", areas.comparator},
                        {"register", areas.reg}};
    print(invocation.json ? json_with(record)
                          : fmt::format("Wrote {}: at {} bits, a multiplexer has an area of {:.6g}, a comparator "
                                        "{:.6g} and a register {:.6g}.\n",
                                        output_, width_, areas.mux, areas.comparator, areas.reg));
    return Exit::done;
  }

 private:
  TargetFlags cells_;
  int width_ = 8;
  std::string output_;
};

}  // namespace

std::unique_ptr<Command> calibrate_command() { return std::make_unique<Calibrate>(); }

}  // namespace axmed::cli
