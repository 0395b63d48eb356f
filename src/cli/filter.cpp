/// `axmed filter`: filters an image file with a network or, if no network is given, with an exact rank filter.
#include <fmt/format.h>

#include "command.hpp"
#include "console.hpp"
#include "image/io/pixels.hpp"
#include "json_output.hpp"
#include "network/sliding.hpp"

namespace axmed::cli {
namespace {

Exit on_filter(Invocation& given) {
  FilterParams params = given.filter();
  std::optional<Network> net;
  if (!given.sources.empty()) net = given.footprint || given.centre ? given.shaped(given.network()) : given.network();
  const Footprint footprint = net ? window_for(*net, params.window) : given.shape().value_or(Footprint());
  const Window window = footprint.window();
  if (net) params.border = given.border_for(as_filter(*net, params.window), params.border);
  const Image image = read_image(given.files.picture, given.page);
  const std::vector<std::string> changes = changes_on_writing(image, given.output);
  check_writable(given.output);
  Image filtered;
  try {
    filtered = net ? filter(*net, image, params) : filter(RankWindow{footprint, given.reading.rank}, image, params);
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", printable(given.files.picture), error.what()));
  }
  write_image(filtered, given.output);
  for (const std::string& change : changes) note(given.output + ": " + change);
  const auto bits =
      static_cast<std::int64_t>(image.metadata.packed ? depth_of(image) : 8 * image.format.sample_bytes());
  const Fields record{{"file", given.output},
                      {"width", std::int64_t{image.width}},
                      {"height", std::int64_t{image.height}},
                      {"channels", std::int64_t{image.format.channels}},
                      {"bits", bits}};
  print(given.json ? json_with(record)
                   : fmt::format("Wrote {}: {}x{} pixels of {} x {} bits, through a {}x{} window.\n", given.output,
                                 image.width, image.height, image.format.channels, bits, window.width, window.height));
  return Exit::done;
}

}  // namespace

extern const Command filter_command{options::filter, "filter",
                                    "Apply a network, or an exact median of any size, to an image",
                                    "axmed filter median9.cha photo.png -o filtered.png", on_filter};

}  // namespace axmed::cli
