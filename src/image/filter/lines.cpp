/// Filters with a window of one row. Neighbouring windows can share their sorting only if they follow each other in the
/// same vector lane. So the rows are cut into stretches, and each stretch is transposed into one lane of a buffer,
/// where it runs downwards. The window is then a single column, and the tiles of tiles.hpp apply to it.
#include "image/filter/blocks.hpp"
#include "image/filter/kernel.hpp"
#include "image/filter/methods.hpp"
#include "image/filter/tiles.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// The greatest number of outputs in a stretch. With more, the transposed buffer would not stay in the first-level
/// cache.
constexpr int longest_stretch = 256;

/// Filters one layer of the region. Stretches are gathered until every lane has one, and are then filtered together and
/// transposed back. Returns whether there was a NaN.
bool run_layer(const Layer& layer, Region part, const Plan& plan, const Kernel& kernel) {
  const FilterTask& task = *layer.task;
  const int side = task.window().width;
  const int lanes = pass_step / static_cast<int>(task.format.sample_bytes());
  const int width = layer.right - layer.left;
  // If the region has fewer rows than there are lanes, cut each row into enough stretches to fill the lanes.
  const int wanted = std::min((width - 1) / std::max(lanes / (part.last - part.first), 1) + 1, longest_stretch);
  const int length = (wanted + plan.outputs - 1) / plan.outputs * plan.outputs;

  // The transposed buffer, with one vector in each row. The inputs begin at row `plan.outputs`. The outputs begin at
  // row 0, and overwrite only inputs that are no longer needed.
  std::vector<unsigned char*> rows(plan.outputs + length + side - 1);
  AlignedBytes memory(std::ssize(rows) * pass_step);
  for (std::size_t i = 0; i < rows.size(); ++i) rows[i] = memory.data() + i * pass_step;
  // For each lane that is filled, the column and the row of the image at which its stretch begins.
  std::vector<std::pair<int, int>> stretches;
  const auto lane = [&](int row, std::size_t index) { return rows[row] + index * task.format.sample_bytes(); };
  bool nans = false;
  for (int y = part.first; y < part.last; ++y) {
    for (int x = layer.left; x < layer.right; x += length) {
      layer.read(0, y, x - task.left, std::min(length, layer.right - x) + side - 1,
                 lane(plan.outputs, stretches.size()), pass_step);
      stretches.emplace_back(x, y);
      if (std::ssize(stretches) < lanes && (y + 1 < part.last || x + length < layer.right)) continue;
      layer.buffers->stop_if_asked();
      nans =
          nans || (is_real(task.format.type) && has_nan(task.format.type, rows[plan.outputs], plan.unwatched * lanes));
      for (int i = 0; i < length; i += plan.outputs)
        nans |= kernel({&rows[plan.outputs + i + plan.first_source], &rows[i], rows[0], pass_step, 0, 0});
      for (std::size_t i = 0; i < stretches.size(); ++i) {
        const auto [left, row] = stretches[i];
        layer.write(row, left, std::min(length, layer.right - left), lane(0, i), pass_step);
      }
      stretches.clear();
    }
  }
  return nans;
}

}  // namespace

FilterMethod by_lines(const FilterTask& task) {
  std::vector<int> places(task.footprint.size());
  for (int i = 0; i < std::ssize(places); ++i) places[i] = task.footprint.place_of(i);
  const WindowLayout turned{Footprint({1, task.window().width}, places)};
  const Plan plan = plan_tiles(turned, {.least = task.rank - 1, .most = task.rank - 1});
  return {[plan, kernel = best_kernel(plan.passes[0], task.format.type)](const FilterTask& own, const Buffers& buffers,
                                                                         Region part) {
    bool nans = false;
    for (const Layer& layer : Layer::all(own, buffers, part)) nans |= run_layer(layer, part, plan, kernel);
    return nans ? part.first : part.last;
  }};
}

}  // namespace axmed
