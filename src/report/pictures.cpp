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
  const int width = std::min(plane.width, side);
  const int height = std::min(plane.height, side);
  return part_of(plane, (plane.width - width) / 2, (plane.height - height) / 2, width, height);
}

std::string looks_table(const std::vector<Evaluation>& scores) {
  std::string html =
      "<p>A speck is a pixel that visibly stands out from the clean picture around it. The flat PSNR covers only the "
      "flat areas. The figures in brackets are those of the exact filter.</p>\n<table><tr><th>Network</th><th>Specks "
      "per "
      "megapixel</th><th>Flat PSNR, dB</th><th>Good pixels changed, %</th></tr>\n";
  for (const Evaluation& each : scores) {
    const Looks& own = each.likeness.looks;
    const Looks& exact = each.likeness.exact_looks;
    html +=
        fmt::format("<tr><td>{}</td><td>{:.0f} ({:.0f})</td><td>{:.2f} ({:.2f})</td><td>{:.1f} ({:.1f})</td></tr>\n",
                    xml_escaped(each.name), own.specks, exact.specks, own.flat_psnr, exact.flat_psnr,
                    100 * own.good_pixels_changed, 100 * exact.good_pixels_changed);
  }
  return html + "</table>\n";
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
