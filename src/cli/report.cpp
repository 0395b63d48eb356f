#include "report/report.hpp"

#include <fmt/core.h>

#include "cli/catalog_filter.hpp"
#include "cli/console.hpp"
#include "cli/images.hpp"
#include "cli/json_output.hpp"
#include "formats/files.hpp"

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
    costs_.declare(options);
    options.group("Add the catalogue's entries");
    filter_.declare(options);
    options.group("Options");
    declare_reading(options, reading_, false);
  }

  Exit run(const Invocation& invocation) override {
    check_writable(output_);
    std::vector<NamedDesign> designs = load_designs(specs_, reading_, costs_);
    if (filter_.given()) {
      for (NamedDesign& named : filter_.select(costs_.goal())) designs.push_back(std::move(named));
    }
    if (designs.empty())
      throw InputError("there is no network to report on; give folders, NETs, or flags that select from the catalogue");
    std::vector<Photograph> excerpts;
    for_each_plane(images_, [&](const std::filesystem::path& path, const Plane& plane) {
      excerpts.push_back({path.filename().string(), report_excerpt(plane)});
    });
    write_file(output_, html_report(designs, costs_.goal().model, excerpts));
    print(invocation.json
              ? json_of(Record{{{"file", output_}, {"networks", std::uint64_t{designs.size()}}}})
              : fmt::format("Wrote {}: {} network{}.\n", output_, designs.size(), designs.size() == 1 ? "" : "s"));
    return Exit::done;
  }

 private:
  std::vector<std::string> specs_;
  std::string output_;
  std::vector<std::string> images_;
  CostFlags costs_;
  CatalogFilter filter_;
  ReadOptions reading_;
};

}  // namespace

std::unique_ptr<Command> report_command() { return std::make_unique<Report>(); }

}  // namespace axmed::cli
