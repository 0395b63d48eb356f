#include "circuit_files.hpp"

#include "axmed/io.hpp"
#include "console.hpp"

namespace axmed::cli {

namespace fs = std::filesystem;

void BenchFlags::declare(Options& options) {
  options.output("--testbench", "Also write a self-checking bench", path_);
  options.text("--image", "FILE", "A video core's bench sends this image through it", image_);
}

void BenchFlags::prepare(ExportParams& params, const Files& files, const Invocation& invocation) const {
  if (files.output == "-" && invocation.json) throw InputError("--json and -o - cannot both have standard output");
  if (image_ && !path_) throw InputError("--image is for --testbench");
  const auto same = [](const std::string& a, const std::string& b) {
    std::error_code ignored;
    return a != "-" && fs::weakly_canonical(fs::absolute(a, ignored), ignored) ==
                           fs::weakly_canonical(fs::absolute(b, ignored), ignored);
  };
  if (files.output != "-") check_writable(files.output);
  if (path_) check_writable(*path_);
  for (const std::string& input : {files.input, image_.value_or("-")}) {
    if (same(input, files.output) || (path_ && (same(*path_, files.output) || same(input, *path_)))) {
      throw InputError("what is read, the output and the bench must be different files");
    }
  }
  if (image_) params.image = read_image(*image_);
}

void BenchFlags::write(const Exported& exported, const std::string& output) const {
  if (path_) write_file(*path_, exported.testbench);
  output == "-" ? print(exported.code) : write_file(output, exported.code);
}

}  // namespace axmed::cli
