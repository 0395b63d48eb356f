/// Chooses the fastest filter method for a window and a sample type. The limits in this file are the sizes at which two
/// methods took the same time, on a 1080p frame or on a million samples, with AVX2.
#include <algorithm>

#include "analysis/engines.hpp"
#include "catalog/entries.hpp"
#include "image/filter/methods.hpp"
#include "image/filter/shifts.hpp"
#include "image/filter/stand_ins.hpp"
#include "image/filter/tiles.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// The budget for proving that a network is exact. It allows about as much time as filtering a few frames.
constexpr Effort proof_effort{.memory_bytes = std::size_t{1} << 26, .work = 2e7};

/// Returns whether `net` is known to be exact: it is an exact network of the catalogue, or a quick analysis proves it
/// exact. If the analysis runs out of budget, only the network that generate_exact() builds is recognised.
bool is_exact(const Network& net) {
  const auto entries = catalog_entries(net.footprint().window(), true);
  if (std::ranges::any_of(entries, [&](const CatalogEntry* entry) { return entry->network == net; })) return true;
  auto counts = count_automatically(net, proof_effort);
  return counts ? distribution_from(net, std::move(*counts)).exact()
                : net == generate_exact(net.footprint(), net.rank());
}

/// Returns a method that runs the sliding network `net` unchanged.
FilterMethod as_it_is(const FilterTask& task, const Network& net) {
  // With a window of one row, the image may be a single row too, whereas a shifting plan computes several rows in every
  // call.
  const std::optional<Plan> plan = task.window().height > 1 ? plan_shifting(task, *net.sliding()) : std::nullopt;
  return by_bands(task, plan ? *plan : plan_across(*net.sliding(), task.pixel_step(), task.left, task.top));
}

/// Returns the largest window, in values, for which comparators are used. Preparing the comparators for such a window
/// takes up to a twentieth of a second.
int comparators_reach(const FilterTask& task, bool has_pivots) {
  const std::size_t bytes = task.format.sample_bytes();
  // Comparators on 64-bit integers always run in the interpreter.
  if (bytes == 8 && !is_real(task.format.type)) return max_inputs;
  if (has_pivots && bytes > 1) return bytes == 2 ? 370 : bytes == 4 ? 270 : 200;
  return bytes == 1 || bytes == 8 || task.window().height == 1 ? 300 : 450;
}

/// The most vertical runs of places that a window may have for by_stand_ins() to be faster than sorting. Each run adds
/// one or two to the ranks that the comparators must give.
constexpr std::size_t most_runs = 50;

/// Returns the fastest exact method that uses comparators.
FilterMethod by_comparators(const FilterTask& task) {
  const auto [width, rows] = task.footprint.window();
  const int values = task.footprint.size();
  const auto bytes = static_cast<int>(task.format.sample_bytes());
  // by_lines() transposes the rows, which costs the same for any sample type, in order to save comparators. Comparators
  // cost more for wider samples, since a vector has fewer lanes. So with wider samples, transposing pays off at a
  // shorter window.
  if (rows == 1 && values * std::min(bytes, 4) >= 64) return by_lines(task);
  if (rows == 1 && values > 12 && width <= max_inputs) return as_it_is(task, generate_exact(task.footprint, task.rank));
  return by_bands(
      task, plan_tiles(task, {task.rank - 1, task.rank - 1, task.pixel_step(), true, task.threshold.has_value()}));
}

}  // namespace

FilterMethod exact_method(const FilterTask& task) {
  const auto [width, rows] = task.footprint.window();
  const int values = task.footprint.size();
  const Mender pivots = by_pivots(task);
  const Mender sorting = pivots ? pivots : by_ranks;
  if (std::max({values, width, rows}) <= comparators_reach(task, pivots != nullptr))
    return with_missing(by_comparators(task), runs_of(task).size() <= most_runs ? by_stand_ins() : sorting, true);
  // Histograms are kept for every column, so a wide, flat window would need far more memory for them than for its
  // values.
  if (task.format.sample_bytes() == 1 && !task.footprint.has_gaps() && width / 64 <= rows)
    return with_missing({by_histograms}, sorting, true);
  return {[sorting](const FilterTask& own, const Buffers& buffers, Region part) {
    sorting(own, buffers, part, Mend::all);
    return part.last;
  }};
}

FilterMethod method_for(const FilterTask& task, const Network& net) {
  return is_exact(net) ? exact_method(task) : with_missing(as_it_is(task, net), by_stand_ins(), false);
}

}  // namespace axmed
