/// Implements the three kinds of description: ImageJ's lines of key=value, OME's XML, and tifffile's JSON.
#include "image/io/stack_axes.hpp"

#include <algorithm>
#include <charconv>
#include <nlohmann/json.hpp>

namespace axmed {
namespace {

/// Returns the text between the first `key` at or after `from`, and the next quote or line end.
std::string_view value_after(std::string_view text, std::string_view key, std::size_t from = 0) {
  const std::size_t at = text.find(key, from);
  if (at == std::string_view::npos) return {};
  text.remove_prefix(at + key.size());
  return text.substr(0, text.find_first_of("\"\n"));
}

/// Returns the positive number that follows `key`, or 1 if there is none.
int count_after(std::string_view text, std::string_view key) {
  const std::string_view digits = value_after(text, key);
  int count = 1;
  std::from_chars(digits.data(), digits.data() + digits.size(), count);
  return std::max(count, 1);
}

StackDescription from_imagej(const std::string& text) {
  StackDescription stack{.axes = {{'T', count_after(text, "\nframes=")},
                                  {'Z', count_after(text, "\nslices=")},
                                  {'C', count_after(text, "\nchannels=")}},
                         .may_be_in_one_page = true,
                         .rewritten = text};
  // ImageJ takes the images as slices along Z if the axes do not account for them.
  const int images = count_after(text, "\nimages=");
  if (images > 1 && images != stack.slices()) stack.axes = {{'Z', images}};
  return stack;
}

StackDescription from_ome(const std::string& text, const SliceShape& slice) {
  StackDescription stack;
  const std::string_view order = value_after(text, " DimensionOrder=\"XY");  // Innermost first.
  for (const char name : order.substr(0, 3)) {
    const std::int64_t length = count_after(text, std::string(" Size") + name + "=\"");
    stack.axes.insert(stack.axes.begin(),
                      {name, name == 'C' ? std::max<std::int64_t>(length / slice.samples, 1) : length});
  }
  // The description of a set of several files would lead a reader from the output to the unfiltered files.
  constexpr std::string_view key = " FileName=\"";
  bool is_one_file = text.find("BinaryOnly") == std::string::npos;
  const std::string_view first_file = value_after(text, key);
  for (std::size_t at = text.find(key); at != std::string::npos; at = text.find(key, at + 1))
    is_one_file &= value_after(text, key, at) == first_file;
  if (is_one_file && slice.channels == slice.samples) stack.rewritten = text;
  return stack;
}

std::optional<StackDescription> from_tifffile(const std::string& text, const SliceShape& slice) {
  using Json = nlohmann::ordered_json;
  constexpr int deepest = 32;  // Writing the JSON again is recursive.
  Json json = Json::parse(
      text, [](int depth, Json::parse_event_t, Json&) { return depth < deepest; }, false);
  const auto is_length = [](const Json& each) { return each.is_number_unsigned() && each > 0 && each <= INT32_MAX; };
  if (!json.is_object() || !json["shape"].is_array() || !std::ranges::all_of(json["shape"], is_length))
    return std::nullopt;
  auto shape = json["shape"].get<std::vector<std::int64_t>>();
  const bool named =
      json.contains("axes") && json["axes"].is_string() && json["axes"].get<std::string>().size() == shape.size();
  std::string names = named ? json["axes"].get<std::string>() : std::string(shape.size(), 'Q');
  // The last axes are those of one slice.
  for (std::int64_t rest = slice.height * slice.width * slice.samples; rest > 1; shape.pop_back(), names.pop_back()) {
    if (shape.empty() || rest % shape.back() != 0) return std::nullopt;
    rest /= shape.back();
  }
  StackDescription stack{.may_be_in_one_page = json.erase("truncated") > 0};
  for (std::size_t i = 0; i < shape.size(); ++i) stack.axes.push_back({names[i], shape[i]});
  stack.has_whole_slices = std::ranges::none_of(
      stack.axes, [](const SliceAxis& axis) { return axis.length > 1 && (axis.name == 'Y' || axis.name == 'X'); });
  // Q and I name axes of unknown meaning. Without a Z, the innermost of them is taken for it.
  const auto unknown = std::find_if(stack.axes.rbegin(), stack.axes.rend(), [](const SliceAxis& axis) {
    return axis.length > 1 && (axis.name == 'Q' || axis.name == 'I');
  });
  if (names.find('Z') == std::string::npos && unknown != stack.axes.rend()) unknown->name = 'Z';
  if (slice.channels > 1 && (slice.planar || slice.channels != slice.samples)) {
    shape.insert(shape.end(), {slice.height, slice.width, slice.channels});
    json["shape"] = shape;
    if (named) json["axes"] = names + "YXS";
  }
  stack.rewritten = json.dump(-1, ' ', true);
  return stack;
}

}  // namespace

std::int64_t StackDescription::slices() const {
  std::int64_t count = 1;
  for (const SliceAxis& axis : axes) count = std::min(count, std::int64_t{1} << 31) * axis.length;
  return count;
}

std::optional<StackDescription> parse_description(const std::string& text, const SliceShape& slice) {
  if (text.starts_with("ImageJ=")) return from_imagej(text);
  if (text.starts_with('<') && text.find("<OME") != std::string::npos) return from_ome(text, slice);
  return text.starts_with('{') ? from_tifffile(text, slice) : std::nullopt;
}

}  // namespace axmed
