#include "networks.hpp"

namespace axmed::cli {
namespace {

class Convert : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"convert", "Write a network in another format", "echo '0:1,1:2,0:1' | axmed convert - -o median3.cha"};
  }

  void declare(Options& options) override {
    options.text("NET", "", "A file, - for standard input, or catalog:NAME", spec_).required();
    options
        .output("-o,--output", "The network, as .cha (unrolled, if it slides) or .json; - for standard output", output_)
        .required();
    options.window("Make an ordinary network a sliding one that shares nothing", window_);
    declare_reading(options, reading_);
  }

  Exit run(const Invocation& invocation) override {
    const Network net = load(spec_, reading_).network;
    deliver_network(window_ ? net.on_window(*window_) : net, output_, invocation);
    return Exit::done;
  }

 private:
  std::string spec_;
  std::string output_;
  std::optional<Window> window_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> convert_command() { return std::make_unique<Convert>(); }

}  // namespace axmed::cli
