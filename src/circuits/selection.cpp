#include "circuits/selection.hpp"

#include <fmt/core.h>

#include "circuits/planes.hpp"
#include "circuits/sorted_list.hpp"
#include "network/columns.hpp"
#include "network/sliding.hpp"
#include "rtl/figures.hpp"

namespace axmed {
namespace {

using rtl::Value;

bool by_planes(Architecture arch) { return arch != Architecture::nodes && arch != Architecture::sorted_list; }

/// How many columns the newest of the last lane's window lies before the newest that has come.
int lag_of(Window window, int lanes) { return beats_ahead(window, lanes) * lanes - (window.width - 1) / 2; }

std::vector<Value> words_of(rtl::Module& m, const Feed& feed, int count) {
  std::vector<Value> words(count);
  for (int i = 0; i < count; ++i) words[i] = m.wire(fmt::format("in_{}", i), feed.data.word(i, feed.width));
  return words;
}

Timed nodes_with_borders(rtl::Module& m, const Sliding& graph, const Feed& feed, const LineEnds& ends,
                         const ExportParams& params) {
  const int lanes = params.pixels;
  const Comparator comparator(params);
  const ColumnSplit split = split_at_columns(graph, lanes, params.share_pairs);
  const Timed shared =
      build_nodes(m, widened(split.shared, lanes), words_of(m, feed, lanes * graph.window.height), params, comparator);

  m.section("The window, with its borders");
  const std::size_t results = split.shared.outputs.size();
  const WindowMaker maker(m, graph.window, ends, shared.latency, params);
  std::vector<WindowRow> rows;
  for (std::size_t k = 0; k < results; ++k) {
    std::vector<Value> beat(lanes);
    for (int lane = 0; lane < lanes; ++lane) beat[lane] = shared.outputs[lane * results + k];
    const std::optional<int> same = split.on_equal_columns[k];
    rows.push_back(maker.row(fmt::format("window_{}", k), beat, border_word(m, feed.width, params),
                             same ? &rows[*same] : nullptr));
  }
  std::vector<Value> inputs(split.window.inputs);
  for (std::size_t i = 0; i < inputs.size(); ++i) inputs[i] = rows[i % results].held[i / results];
  Timed result =
      build_nodes(m, split.window, inputs, params, comparator, lanes * static_cast<int>(split.shared.nodes.size()));
  result.latency += shared.latency + 1;
  return result;
}

/// Each plane of the incoming columns is delayed to its clock first, and only then made into a window. So the skew is
/// paid for once a row, not once an input.
class PlaneWindows {
 public:
  PlaneWindows(rtl::Module& m, Window window, const Feed& feed, const ExportParams& params)
      : m_(m), window_(window), feed_(feed), params_(params) {}

  Value ballots(int plane, int clock, int lane) {
    std::vector<Value> columns;
    for (int x = lane; x < lane + window_.width; ++x) columns.push_back(column(plane, clock, x));
    return m_.wire(fmt::format("window_{}", params_.width - 1 - plane), rtl::concat(columns));
  }

 private:
  [[nodiscard]] bool inverted(int plane) const { return params_.is_signed && plane == 0; }

  Value incoming(int plane, int lane, int clock) {
    const int bit = params_.width - 1 - plane;
    std::vector<Value> rows(window_.height);
    for (int row = 0; row < window_.height; ++row)
      rows[row] = feed_.data[(lane * window_.height + row) * params_.width + bit];
    const std::string name = fmt::format("plane_{}{}", bit, params_.pixels > 1 ? fmt::format("_lane_{}", lane) : "");
    return m_.delayed(m_.wire(name, inverted(plane) ? ~rtl::concat(rows) : rtl::concat(rows)), clock);
  }

  /// Column x, from the left of the first lane's window.
  Value column(int plane, int clock, int x) {
    const int lanes = params_.pixels;
    if (!feed_.ends) {
      const int back = window_.width + lanes - 2 - x + lag_of(window_, lanes);
      return incoming(plane, lanes - 1 - back % lanes, clock + back / lanes);
    }
    auto found = bordered_.find(plane);
    if (found == bordered_.end()) {
      std::vector<Value> beat(lanes);
      for (int lane = 0; lane < lanes; ++lane) beat[lane] = incoming(plane, lane, clock);
      const int bit = params_.width - 1 - plane;
      const bool one = (((params_.border_value >> std::min(bit, 31)) & 1) != 0) != inverted(plane);
      const WindowRow row =
          WindowMaker(m_, window_, *feed_.ends, clock, params_)
              .row(fmt::format("columns_{}", bit), beat, one ? m_.ones(window_.height) : m_.zeros(window_.height));
      found = bordered_.emplace(plane, std::pair{clock, row}).first;
    }
    const auto& [made_at, row] = found->second;
    return m_.delayed(row.held[x], clock - made_at);
  }

  rtl::Module& m_;
  Window window_;
  const Feed& feed_;
  const ExportParams& params_;
  std::map<int, std::pair<int, WindowRow>> bordered_;
};

Timed planes(rtl::Module& m, const Network& net, Window window, const Feed& feed, const ExportParams& params) {
  const PlaneSelector select = params.arch == Architecture::bitplane ? bitplane_selector(net, window, params)
                               : params.arch == Architecture::radix
                                   ? radix_selector(net.inputs(), net.rank(), params)
                                   : majority_selector(net.inputs(), net.rank(), params);
  PlaneWindows windows(m, window, feed, params);
  Timed result;
  for (int lane = 0; lane < params.pixels; ++lane) {
    Value output = select(m, [&](int plane, int clock) { return windows.ballots(plane, clock, lane); });
    result.latency = rtl::clocks_between(windows.ballots(0, 0, lane), output) + (feed.ends ? 1 : 0);
    if (params.is_signed) {
      const Value sign = ~output[params.width - 1];
      output = params.width == 1 ? rtl::concat({sign}) : rtl::concat({output.slice(0, params.width - 1), sign});
    }
    result.outputs.push_back(output);
  }
  return result;
}

}  // namespace

Timed build_selection(rtl::Module& m, const Network& net, const Feed& feed, const ExportParams& params) {
  const Sliding graph = circuit_of(net);
  if (by_planes(params.arch)) return planes(m, net, graph.window, feed, params);
  if (params.arch == Architecture::sorted_list) {
    const Value sample = words_of(m, feed, 1)[0];
    const Value output = build_sorted_list(m, sample, feed.reset, net.inputs(), net.rank(), params);
    return {{output}, rtl::clocks_between(sample, output)};
  }
  if (feed.ends) return nodes_with_borders(m, graph, feed, *feed.ends, params);
  const Graph wide =
      widened({graph.window.height, graph.nodes, {graph.output}}, params.pixels, lag_of(graph.window, params.pixels));
  return build_nodes(m, wide, words_of(m, feed, wide.inputs), params, Comparator(params));
}

rtl::Size declare_width(rtl::Module& m, const ExportParams& params) {
  const bool fixed = by_planes(params.arch) || has_gate_comparators(params);
  return m.constant("WIDTH", fixed ? rtl::Constant::fixed_parameter : rtl::Constant::parameter, params.width);
}

Value flag_line(rtl::Module& m, const std::string& name, Value flag, int clocks, rtl::Control control) {
  for (int clock = 1; clock <= clocks; ++clock) flag = m.reg(fmt::format("{}_{}", name, clock), flag, control);
  return flag;
}

}  // namespace axmed
