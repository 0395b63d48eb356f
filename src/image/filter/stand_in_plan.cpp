/// Makes the plan that stand_ins.hpp describes, when a filter first meets a missing sample.
#include <algorithm>
#include <mutex>
#include <numeric>

#include "image/filter/methods.hpp"
#include "image/filter/stand_ins.hpp"
#include "image/filter/tiles.hpp"
#include "image/io/samples.hpp"
#include "support/ensure.hpp"

namespace axmed {

std::vector<ColumnRun> runs_of(const WindowLayout& layout) {
  std::vector<std::pair<int, int>> places(layout.footprint.size());
  for (int i = 0; i < std::ssize(places); ++i) places[i] = {layout.footprint.column_of(i), layout.row_of(i)};
  std::ranges::sort(places);
  std::vector<ColumnRun> runs;
  for (const auto& [column, row] : places) {
    if (runs.empty() || runs.back().column != column || runs.back().end != row) runs.push_back({column, row, row});
    ++runs.back().end;
  }
  return runs;
}

StandInPlan::StandInPlan(const FilterTask& task) : runs(runs_of(task)), type(task.format.type) {
  const int last = task.footprint.size() - 1;
  const int index = task.rank - 1;
  if (last > 0) std::tie(step, period) = std::pair{index / std::gcd(index, last), last / std::gcd(index, last)};
  const int largest_sum = static_cast<int>(runs.size()) * (period - 1);
  ensure(largest_sum < INT16_MAX, "the sums of phases fit in 16 bits");
  least = std::max(index - (largest_sum + period - 1) / period, 0);
  const int most = std::min(index + largest_sum / period, last);
  ranks = most - least + 1;
  if (type == SampleType::float32) type = SampleType::int32;
  if (task.format.sample_bytes() == 1 && std::max(largest_sum, last) >= INT8_MAX)
    type = is_signed(type) ? SampleType::int16 : SampleType::uint16;
  plan = plan_tiles(task, {.least = least,
                           .most = most,
                           .pixel_bytes = static_cast<int>(PixelFormat{type}.sample_bytes()),
                           .carries = true});
  plan.passes[0].watched.clear();
  kernel = best_kernel(plan.passes[0], type);
}

Mender by_stand_ins() {
  struct Lazy {
    std::once_flag made;
    std::optional<StandInPlan> plan;
  };
  return [lazy = std::make_shared<Lazy>()](const FilterTask& task, const Buffers& buffers, Region part, Mend which) {
    std::call_once(lazy->made, [&] { lazy->plan.emplace(task); });
    filter_with_stand_ins(task, buffers, part, which, lazy->plan.value());
  };
}

}  // namespace axmed
