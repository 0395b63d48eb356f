/// The public functions that read and write networks. They detect the format of a text, or take the format from a
/// file's extension when writing, and call that format's reader or writer in readers.hpp.
#include "axmed/io.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "formats/readers.hpp"
#include "support/files.hpp"

namespace axmed {
namespace {

/// Guesses the format from the content. Throws InputError if the text resembles no format.
Format detect(const Source& source) {
  Scanner in(source);
  while (source.text().compare(in.offset(), 2, "//") == 0) in.skip_line();
  const std::size_t start = in.offset();
  if (in.accept('{')) {
    if (in.peek() == '"' || in.peek() == '}') return Format::json;
    // A brace may open a pair, such as {0,1}, or a .cha header. A header has more than two numbers.
    const std::string_view rest = std::string_view(source.text()).substr(start);
    const std::string_view header = rest.substr(0, rest.find('}'));
    if (is_digit(in.peek()) && header.find('{', 1) == std::string_view::npos && std::ranges::count(header, ',') > 1)
      return Format::cha;
  }
  const std::optional<Format> pairs = pair_text_format(source);
  // A text may look like both pairs and code: code may hold a table of numbers, and the title above a list of pairs may
  // look like a call. A title has no semicolon after it, so such a text counts as code only if it contains ");".
  if ((!pairs || source.text().find(");") != std::string::npos) && looks_like_code(source)) return Format::source;
  if (pairs) return *pairs;
  const char first = Scanner(source).peek();
  if (first == '[' || first == '(') return Format::brackets;
  if (first == '{') return Format::cha;
  // A line that starts with a digit suggests a pair a line, with a mistake in every line. The reader of that format can
  // say what the mistake is.
  for (std::size_t at = 0; (at = source.text().find('\n', at) + 1) != 0;) {
    if (is_digit(source.text()[at])) return Format::lines;
  }
  source.fail(
      start,
      fmt::format("no network found at {}; the forms are .cha, JSON, [[0,1],[1,2]], 0:1,1:2, a pair a "
                  "line, and calls such as SORT(p[0],p[1]); `input_format` names one, and 'axmed check' runs any code",
                  source.quote(start)));
}

/// Checks the options against a network that was read as a graph (.cha or sliding JSON). A graph has no wires, so a
/// flag about wires is refused, and not silently ignored. `inputs` is allowed if it agrees with the network.
void refuse_wire_options(const Source& source, const Network& net, const ReadOptions& options) {
  if (options.output_wire || options.one_based.value_or(false) || options.order_middle) {
    source.fail(0, "`output_wire`, `one_based` and `order_middle` are for lists of pairs, and this is a graph");
  }
  if (options.inputs && *options.inputs != net.inputs()) {
    source.fail(0, fmt::format("the network has {} inputs, but `inputs` says {}", net.inputs(), *options.inputs));
  }
}

}  // namespace

ReadResult parse_network(std::string_view text, const std::string& name, const ReadOptions& options) {
  Source source(text, name);
  if (options.lines) source.keep_lines(options.lines->first, options.lines->second);
  const auto graph = [&](Network net) {
    refuse_wire_options(source, net, options);
    return ReadResult{std::move(net)};
  };
  const Format format = options.format ? *options.format : detect(source);
  if (format == Format::cha) return graph(read_cha(source, options.rank));
  if (format == Format::source) {
    const Source whole(text, name);
    return resolve(whole, read_code(whole, options), options);
  }
  if (format != Format::json) return resolve(source, read_pair_text(source, format, options), options);
  const JsonValue root = JsonValue::parse(source);
  if (is_sliding_json(root)) return graph(read_sliding_json(source, root, options.rank));
  return resolve(source, read_json_pairs(source, root), options);
}

ReadResult read_network(const std::filesystem::path& path, const ReadOptions& options) {
  return parse_network(read_file(path), path.string(), options);
}

std::string to_text(const Network& net, Format format) {
  if (format == Format::cha && (net.footprint().has_gaps() || net.footprint().is_off_centre()))
    throw InputError(".cha cannot hold a footprint or a centre; write it as .json");
  if (format == Format::cha) return write_cha(net);
  if (format != Format::json) throw InputError("networks are written as .cha or as JSON");
  return net.sliding() != nullptr ? write_sliding_json(net) : write_json_pairs(net);
}

Format format_for(const std::filesystem::path& path) {
  const std::string extension = extension_of(path);
  if (extension == ".cha") return Format::cha;
  if (extension == ".json") return Format::json;
  throw InputError(fmt::format("{}: the extension picks the format; use .cha or .json", path.string()));
}

void write_network(const Network& net, const std::filesystem::path& path) {
  const Format format = format_for(path);
  try {
    write_file(path, to_text(net, format));
  } catch (const InputError& error) {
    throw InputError(fmt::format("{}: {}", path.string(), error.what()));
  }
}

}  // namespace axmed
