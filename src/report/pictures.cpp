/// The example pictures of the HTML report: a noisy excerpt of each photograph, beside the outputs of the exact filter
/// and of a network. The pictures are embedded in the page as base64 PNG data.
#include <algorithm>

#include "codegen/unit.hpp"
#include "image/io/codecs.hpp"
#include "image/study/study.hpp"
#include "network/sliding.hpp"
#include "report/report.hpp"

namespace axmed {
namespace {

constexpr int side = 112;            ///< The largest width and height of an excerpt, in pixels.
constexpr double noise_level = 0.1;  ///< The fraction of pixels hit by salt-and-pepper noise.

std::string base64(std::string_view bytes) {
  constexpr std::string_view digits = "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/";
  std::string text;
  for (std::size_t i = 0; i < bytes.size(); i += 3) {
    unsigned group = 0;
    for (std::size_t k = i; k < i + 3; ++k)
      group = group << 8 | (k < bytes.size() ? static_cast<unsigned char>(bytes[k]) : 0);
    for (std::size_t k = 0; k < 4; ++k) text += i + k <= bytes.size() ? digits[group >> (18 - 6 * k) & 63] : '=';
  }
  return text;
}

/// Returns an HTML figure that shows the plane as an 8-bit PNG image. The caption is also the image's alt text.
std::string figure(const Plane& plane, const std::string& caption) {
  return fmt::format(R"(<figure><img alt="{1}" src="data:image/png;base64,{0}"><figcaption>{1}</figcaption></figure>)",
                     base64(encode_png(crop(plane, 0, 0, plane.width, plane.height))), xml_escaped(caption));
}

}  // namespace

Plane report_excerpt(const Plane& plane) {
  Plane excerpt{std::min(plane.width, side), std::min(plane.height, side), {}, plane.black, plane.white, plane.whole};
  for (int y = 0; y < excerpt.height; ++y) {
    for (int x = 0; x < excerpt.width; ++x) {
      excerpt.values.push_back(
          plane.at(x + (plane.width - excerpt.width) / 2, y + (plane.height - excerpt.height) / 2));
    }
  }
  return excerpt;
}

std::string comparison(const Network& net, const std::vector<Photograph>& excerpts) {
  if (excerpts.empty()) return {};
  std::optional<FilterPair> filters;
  try {
    filters.emplace(net, FilterParams());
  } catch (const InputError&) {
    return "<p>No pictures: its inputs do not make a square window. <code>axmed convert --window</code> gives it "
           "one.</p>";
  }
  std::string html;
  for (const auto& [name, plane] : excerpts) {
    const Plane noisy = with_noise(plane, {Noise::salt_and_pepper, noise_level}, 1);
    html += fmt::format("<div class=\"pictures\">{}{}{}</div>\n", figure(noisy, name + ", with 10% salt and pepper"),
                        figure(filtered(filters->exact, noisy), "exact"),
                        figure(filtered(filters->own, noisy), "this network"));
  }
  return html;
}

}  // namespace axmed
