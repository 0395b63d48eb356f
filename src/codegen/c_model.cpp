/// Writes the bit-exact model of a circuit, as a header for C99 and C++. Unlike the format `c`, the model has the
/// circuit's bit width, reduced precision and borders, and is written to be read and not to be fast.
#include <bit>
#include <utility>

#include "codegen/bundle.hpp"

namespace axmed {
namespace {

/// Returns `text` if the circuit has a port for the threshold, and otherwise nothing.
const char* with_port(const Unit& unit, const char* text) { return unit.switching().from_port ? text : ""; }

/// Returns an expression for the key `key` with the low bits that the circuit drops set to 100...0.
std::string as_kept_in_c(const Unit& unit, const std::string& key) {
  const int dropped = unit.width() - unit.spec.selection.narrowed().width;
  return dropped == 0 ? key : fmt::format("({} >> {} | 1) << {}", key, dropped - 1, dropped - 1);
}

/// Writes NAME_window(), which computes one result.
void window_function(Code& code, const Unit& unit) {
  const Network& net = unit.network;
  const Footprint places = net.footprint();
  const Window window = places.window();
  const Switching& switching = unit.switching();
  code.line("// Returns the result for {}.",
            net.sliding() == nullptr
                ? "the circuit's inputs"
                : fmt::format("one window of {}x{} values, which are given row by row, from the top left", window.width,
                              window.height));
  code.line("static inline {0}_value {0}_window(const {0}_value in[{1}]{2}) {{\n  uint64_t k[{3}];", unit.name(),
            window.width * window.height, with_port(unit, ", uint64_t threshold"), net.inputs() + 2 * net.size());
  for (int i = 0; i < net.inputs(); ++i)
    code.line("  k[{}] = {}_key(in[{}]);", i, unit.name(), places.row_of(i) * window.width + places.column_of(i));
  for (int made = net.inputs(); const Node node : net.nodes())
    code.line("  {}_sort(k[{}], k[{}], &k[{}]);", unit.name(), node.a, node.b, std::exchange(made, made + 2));
  code.line("  const uint64_t result = {};", as_kept_in_c(unit, fmt::format("k[{}]", net.output())));
  if (switching) {
    const std::optional<Replace> rule = switching.replacement.pixels;
    const std::uint64_t top = ~std::uint64_t{0} >> (64 - unit.width());
    code.line("  const uint64_t centre = {}_key(in[{}]);", unit.name(),
              switching.centre_row * window.width + (net.sliding() != nullptr ? places.centre().column : 0));
    code.line("  if ((result > centre ? result - centre : centre - result) <= {}{}) return {}_value_of(centre);",
              switching.from_port ? "threshold" : fmt::format("{}u", switching.whole_threshold()),
              rule == Replace::bright     ? " || centre < result"
              : rule == Replace::dark     ? " || centre > result"
              : rule == Replace::extremes ? fmt::format(" || (centre > {}u && centre < {}u)", switching.whole_margin(),
                                                        top - switching.whole_margin())
                                          : "",
              unit.name());
  }
  code.line("  return {}_value_of(result);\n}}\n", unit.name());
}

/// Returns the expression for the place that a border reads in place of `at`, beyond the ends of a line of `size`
/// values.
const char* beyond_the_edge(Border border) {
  return border == Border::replicate ? "at < 0 ? 0 : size - 1"
         : border == Border::reflect ? "at < 0 ? -1 - at : 2 * size - 1 - at"
         : border == Border::mirror  ? "at < 0 ? -at : 2 * size - 2 - at"
                                     : "-1";
}

/// Writes NAME_frame(), which filters a whole frame as a video core does.
void frame_function(Code& code, const Unit& unit) {
  const SelectionSpec& selection = unit.spec.selection;
  const VideoSpec& video = unit.spec.video;
  const Window window = unit.footprint.window();
  std::string exceptions;
  if (selection.border == Border::copy) {
    const std::string own = unit.name() + "_key(in[here])";
    exceptions += fmt::format("        if (outside) out[here] = {}_value_of({});\n", unit.name(),
                              selection.switching ? own : as_kept_in_c(unit, own));
  } else {
    exceptions += "        (void)outside;\n";
  }
  if (video.pass_channel)
    exceptions += fmt::format("        if (c == {}) out[here] = in[here];\n", *video.pass_channel);
  if (video.bypass) exceptions += "        if (bypass) out[here] = in[here];\n";
  code.line(
      R"(// Returns the place that lies `steps` values of the same plane away from `place`, in a line of `length` values, with the
// border applied. Returns a negative number if the border has no such place.
static inline int {name}_neighbour(int place, int steps, int length) {{
  const int plane = place % {pitch}, size = (length - plane + {pitch} - 1) / {pitch}, at = place / {pitch} + steps;
  return (at >= 0 && at < size ? at : {beyond}) * {pitch} + plane;
}}

// Filters a frame. Value c of pixel (x, y) is element (y * width + x) * {channels} + c of `in` and of `out`, which must not overlap.
static inline void {name}_frame(const {name}_value* in, {name}_value* out, int width, int height{ports}) {{
  for (int y = 0; y < height; ++y) {{
    for (int x = 0; x < width; ++x) {{
      for (int c = 0; c < {channels}; ++c) {{
        const size_t here = ((size_t)y * width + x) * {channels} + c;
        {name}_value window[{places}];
        int outside = 0;
        for (int i = 0; i < {places}; ++i) {{
          const int column = {name}_neighbour(x, i % {across} - {left}, width), row = {name}_neighbour(y, i / {across} - {up}, height);
          outside |= column < 0 || row < 0;
          window[i] = column < 0 || row < 0 ? {constant} : in[((size_t)row * width + column) * {channels} + c];
        }}
        out[here] = {name}_window(window{threshold});
{exceptions}      }}
    }}
  }}
}}
)",
      fmt::arg("name", unit.name()), fmt::arg("pitch", video.pitch()),
      fmt::arg("beyond", beyond_the_edge(selection.border)), fmt::arg("channels", video.channels),
      fmt::arg("ports", std::string(with_port(unit, ", uint64_t threshold")) + (video.bypass ? ", int bypass" : "")),
      fmt::arg("places", window.width * window.height), fmt::arg("across", window.width),
      fmt::arg("left", unit.footprint.centre().column), fmt::arg("up", unit.footprint.centre().row),
      fmt::arg("constant", selection.border_value), fmt::arg("threshold", with_port(unit, ", threshold")),
      fmt::arg("exceptions", exceptions));
}

}  // namespace

std::string c_model(const Unit& unit) {
  const SelectionSpec& selection = unit.spec.selection;
  const int width = unit.width();
  Code code;
  code.line("// A bit-exact model of the circuit {}, for values of {} bits. {}.md describes the circuit.", unit.name(),
            width, unit.name());
  code.line(R"(#ifndef AXMED_{0}_MODEL_H
#define AXMED_{0}_MODEL_H

#include <stddef.h>
#include <stdint.h>

typedef {1}int{2}_t {0}_value;

// A key is a value less the smallest value, so keys are unsigned, and are in the order of the values.
static inline uint64_t {0}_key({0}_value value) {{ return ((uint64_t)value + {3:#x}u) & {4:#x}u; }}
static inline {0}_value {0}_value_of(uint64_t key) {{ return ({0}_value)(key - {3:#x}u); }}

// One compare-and-swap node, which ignores the low {5} bits. It stores the minimum, and then the maximum.
static inline void {0}_sort(uint64_t a, uint64_t b, uint64_t sorted[2]) {{
  const int swap = b >> {5} < a >> {5};
  sorted[0] = swap ? b : a;
  sorted[1] = swap ? a : b;
}}
)",
            unit.name(), selection.is_signed ? "" : "u", std::bit_ceil(static_cast<unsigned>(std::max(width, 8))),
            selection.is_signed ? std::uint64_t{1} << (width - 1) : 0, ~std::uint64_t{0} >> (64 - width),
            selection.style.precision.ignored(width));
  window_function(code, unit);
  if (unit.spec.is_core) frame_function(code, unit);
  code.line("#endif");
  return code.take();
}

}  // namespace axmed
