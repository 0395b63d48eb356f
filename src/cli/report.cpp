#include <fmt/core.h>

#include <algorithm>

#include "console.hpp"
#include "json_output.hpp"
#include "networks.hpp"

namespace axmed::cli {
namespace {

class Report : public Command {
 public:
  [[nodiscard]] About about() const override {
    return {"report", "Write one HTML page about a sweep, a part of the catalogue, or any networks",
            "axmed report median9.cha --inputs 9 --images photo.png -o report.html"};
  }

  void declare(Options& options) override {
    options.texts("SOURCE", "", "Folders, such as those of sweeps, and NETs", specs_);
    options.output("-o,--output", "The page", output_).required();
    options.texts("--images", "PATH", "Show what each network does to the middle of these images", images_);
    declare_pricing(options, query_.pricing);
    options.group("Add the catalogue's entries");
    declare_query(options, query_);
    options.group("Options");
    declare_reading(options, reading_, false);
  }

  Exit run(const Invocation& invocation) override {
    check_writable(output_);
    auto [designs, pricing] = load_all(specs_, reading_, query_.pricing);
    query_.pricing = pricing;
    if (is_given(query_)) std::ranges::move(select_from_catalog(query_), std::back_inserter(designs));
    if (designs.empty())
      throw InputError("there is no network to report on; give folders, NETs, or flags that select from the catalogue");
    write_file(output_, html_report(designs, pricing.goal().model, {images_.begin(), images_.end()}));
    print(invocation.json
              ? json_with({{"file", output_}, {"networks", std::ssize(designs)}})
              : fmt::format("Wrote {}: {} network{}.\n", output_, designs.size(), designs.size() == 1 ? "" : "s"));
    return Exit::done;
  }

 private:
  std::vector<std::string> specs_;
  std::string output_;
  std::vector<std::string> images_;
  CatalogQuery query_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<Report>(); }

}  // namespace axmed::cli
