/// Runs a plan of comparators over a band of rows, directly on the image where possible.
///
/// The band is cut into vertical strips. All strips are filtered for one batch of rows before the next batch begins. A
/// strip whose windows all lie within the image's columns is read in place. A strip at the left or right edge is first
/// copied together with its border, so that a kernel never meets an edge or a partial vector. Strips may overlap, which
/// is harmless because they write the same values.
///
/// A kernel that returns true is said to flag its rows: it has seen a NaN, or a sign bit if it is a kernel for positive
/// floats. Flagged rows are computed again in a slower way.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <memory>

#include "image/filter/kernel.hpp"
#include "image/filter/methods.hpp"
#include "image/io/samples.hpp"
#include "support/ensure.hpp"

namespace axmed {
namespace {

/// The usual number of rows in a batch. It is small enough that the data which one strip brought into the cache is
/// still there for the next strip.
constexpr int rows_at_a_time = 16;

/// A range of columns that one call of a kernel covers.
struct Strip {
  std::ptrdiff_t first = 0;  ///< The offset of the strip in a row, in bytes.
  std::ptrdiff_t bytes = 0;  ///< The width, a multiple of pass_step.
  bool copied = false;       ///< Whether the kernels read a copy of the strip with its border.
  /// For each border byte of the copy: its offset from the strip's first byte, and the offset in the image row that
  /// supplies it. A second offset of -1 - i stands for byte i of the constant pixel.
  std::vector<std::pair<std::ptrdiff_t, std::ptrdiff_t>> border;
  std::ptrdiff_t carried = 0;  ///< The offset of the strip's carried rows in the scratch memory, in bytes.
};

/// The strips and the working memory for filtering the rows from `first` up to but not including `last`.
class Band {
 public:
  Band(const FilterTask& task, const Plan& plan, const std::vector<Kernel>& kernels, const Buffers& buffers, int first,
       int last)
      : task_(task),
        plan_(plan),
        kernels_(kernels),
        buffers_(buffers),
        first_(first),
        last_(last),
        pixel_(static_cast<std::ptrdiff_t>(task.format.pixel_bytes())),
        row_bytes_(pixel_ * buffers.width),
        rows_(std::max(std::min(rows_at_a_time, last - first + plan.warm_up) / plan.outputs, 1) * plan.outputs),
        strips_(cut_strips()),
        sources_(sources_for(rows_)),
        outputs_(rows_),
        source_rows_(sources_.size()),
        scratch_(plan.stored_bytes + strips_.back().carried + carried_bytes(strips_.back().bytes, plan.carried_rows)),
        copies_(std::ssize(sources_) * copy_pitch_),
        spare_(widest_),
        constant_(task.border == Border::constant || task.border == Border::copy
                      ? plan.before + widest_ + plan.after + 16
                      : 0) {
    for (std::size_t i = 0; i < constant_.size(); ++i) constant_[i] = task.constant[i % task.constant.size()];
  }

  /// Filters the band. Returns the first row of the first batch that a kernel flagged, or `last_` if there is no such
  /// batch. With `stops`, the work ends at that batch, and the rows from the returned row on are left unfinished.
  int run(bool stops) {
    int first_flagged = last_;
    for (int y = first_ - plan_.warm_up; y < last_; y += rows_) {
      const int rows = std::min(rows_, (last_ - y + plan_.outputs - 1) / plan_.outputs * plan_.outputs);
      for (int i = 0, row = y + plan_.first_source; i < sources_for(rows); ++row) {
        for (int plane = 0; plane < task_.planes; ++plane)
          source_rows_[i++] = buffers_.row(buffers_.planes, plane, row, task_.border);
      }
      bool flagged = false;
      for (const Strip& strip : strips_) flagged |= run_strip(strip, y, rows);
      finish_rows(task_, buffers_, std::max(y, first_), std::min(y + rows, last_),
                  plan_.passes.back().threshold.has_value());
      if (flagged) first_flagged = std::min(first_flagged, std::max(y, first_));
      if (flagged && stops) break;
    }
    return first_flagged;
  }

 private:
  /// The number of source rows, over all planes, that `rows` output rows need.
  [[nodiscard]] int sources_for(int rows) const { return (rows + plan_.sources - plan_.outputs) * task_.planes; }

  /// Cuts a row into an inner range, which is read in place, and two edge ranges, which are copied. Each range is cut
  /// into strips of similar width, no wider than the plan allows. The inner strips come first in the list, because they
  /// prefetch the rows. They begin at a column where the output address is aligned to pass_step.
  std::vector<Strip> cut_strips() {
    const auto misplaced = static_cast<std::ptrdiff_t>(reinterpret_cast<std::uintptr_t>(buffers_.out) % pass_step /
                                                       task_.format.sample_bytes() * task_.format.sample_bytes());
    std::ptrdiff_t left = whole_steps(plan_.before + misplaced) - misplaced;
    std::ptrdiff_t inner = std::max<std::ptrdiff_t>(row_bytes_ - plan_.after - left, 0) / pass_step * pass_step;
    if (inner == 0) left = row_bytes_ / pass_step * pass_step;
    const std::ptrdiff_t right = std::max<std::ptrdiff_t>(row_bytes_ - whole_steps(row_bytes_ - left - inner), 0);

    std::vector<Strip> strips;
    const auto add = [&](std::ptrdiff_t from, std::ptrdiff_t bytes, bool copied) {
      for (std::ptrdiff_t count = (bytes + plan_.strip - 1) / plan_.strip; count > 0; --count) {
        const std::ptrdiff_t share = whole_steps(bytes / count);
        const std::ptrdiff_t carried =
            strips.empty() ? 0 : strips.back().carried + carried_bytes(strips.back().bytes, plan_.carried_rows);
        strips.push_back({from, share, copied, copied ? border_of(from, share) : decltype(Strip::border)(), carried});
        widest_ = std::max(widest_, share);
        if (copied) copy_pitch_ = std::max(copy_pitch_, whole_steps(plan_.before + share + plan_.after));
        from += share;
        bytes -= share;
      }
    };
    add(left, inner, false);
    add(0, whole_steps(left), true);
    add(right, whole_steps(row_bytes_ - right), true);
    return strips;
  }

  /// Computes Strip::border for a strip of `bytes` bytes that begins at byte `first` of the row.
  [[nodiscard]] decltype(Strip::border) border_of(std::ptrdiff_t first, std::ptrdiff_t bytes) const {
    decltype(Strip::border) border;
    const auto add = [&](int x) {
      const int source = border_source(x, buffers_.width, task_.border, task_.step);
      for (std::ptrdiff_t i = 0; i < pixel_; ++i) {
        const std::ptrdiff_t place = x * pixel_ + i - first;
        if (place >= -plan_.before && place < bytes + plan_.after)
          border.emplace_back(place, source < 0 ? -1 - i : source * pixel_ + i);
      }
    };
    for (int x = -task_.left * task_.step; x < 0; ++x) add(x);
    for (int x = 0; x < (task_.window().width - 1 - task_.left) * task_.step; ++x) add(buffers_.width + x);
    return border;
  }

  /// Points `sources_` at the strip's part of the first `count` source rows. For a strip at an edge, that part is first
  /// copied, with the margins and the border that its windows need.
  ///
  /// This takes a fifth of the time of a 3x3 filter unless the loops are tight. So they use only local variables, which
  /// a store of bytes cannot change, and copy pieces of a fixed size, which need no call.
  void find_sources(const Strip& strip, int count) {
    const std::ptrdiff_t first = strip.first;
    const unsigned char* const* const rows = source_rows_.data();
    const unsigned char** const sources = sources_.data();
    const unsigned char* const constant = constant_.data();
    const std::ptrdiff_t before = plan_.before;
    for (int i = 0; i < count; ++i) sources[i] = rows[i] == nullptr ? constant + before : rows[i] + first;
    if (!strip.copied) return;

    constexpr std::ptrdiff_t piece = 32;
    const std::ptrdiff_t from = std::max<std::ptrdiff_t>(first - before, 0);
    const std::ptrdiff_t end = std::min(first + strip.bytes + plan_.after, row_bytes_);
    const std::span border = strip.border;
    const std::ptrdiff_t pitch = copy_pitch_;
    unsigned char* to = copies_.data() + before;
    for (int i = 0; i < count; ++i, to += pitch) {
      const unsigned char* const row = rows[i];
      if (row == nullptr) continue;
      if (end - from < piece) {
        std::memcpy(to + from - first, row + from, end - from);
      } else {
        for (std::ptrdiff_t at = from; at < end - piece; at += piece) std::memcpy(to + at - first, row + at, piece);
        std::memcpy(to + end - piece - first, row + end - piece, piece);
      }
      for (const auto& [place, source] : border) to[place] = source < 0 ? constant[-1 - source] : row[source];
      sources[i] = to;
    }
  }

  /// Computes `rows` output rows of one strip, starting at row `y`. Returns whether a kernel flagged them.
  bool run_strip(const Strip& strip, int y, int rows) {
    buffers_.stop_if_asked();
    find_sources(strip, sources_for(rows));
    const auto output_row = [&, out = buffers_.out + strip.first, stride = buffers_.out_stride](int i) {
      return y + i < first_ || y + i >= last_ ? nullptr : out + (y + i) * stride;
    };
    // A strip extends past the end of the row only if the row is shorter than pass_step. The kernels then write to
    // `partial_`, and the valid bytes are copied from there.
    const bool partial = row_bytes_ < pass_step;
    for (int i = 0; i < rows; ++i)
      outputs_[i] = partial                    ? partial_.data() + i * pass_step
                    : output_row(i) != nullptr ? output_row(i)
                                               : spare_.data();

    const std::ptrdiff_t ahead = strip.copied ? 0 : plan_.outputs;
    KernelCall call{sources_.data(),
                    outputs_.data(),
                    scratch_.data() + strip.carried,
                    strip.bytes,
                    ahead * buffers_.planes.stride,
                    ahead * buffers_.out_stride};
    bool flagged = false;
    for (int i = 0; i < rows; i += plan_.outputs) {
      call.sources = sources_.data() + std::ptrdiff_t{i} * task_.planes;
      call.outputs = &outputs_[i];
      for (const Kernel& kernel : kernels_) flagged |= kernel(call);
    }
    for (int i = 0; partial && i < rows; ++i) {
      if (output_row(i) != nullptr) std::memcpy(output_row(i), outputs_[i], row_bytes_);
    }
    return flagged;
  }

  const FilterTask& task_;
  const Plan& plan_;
  const std::vector<Kernel>& kernels_;
  const Buffers& buffers_;
  int first_;
  int last_;
  std::ptrdiff_t pixel_;  ///< Bytes in a pixel.
  std::ptrdiff_t row_bytes_;
  int rows_;                       ///< Rows in a batch, a multiple of Plan::outputs.
  std::ptrdiff_t widest_ = 0;      ///< The width of the widest strip, in bytes.
  std::ptrdiff_t copy_pitch_ = 0;  ///< Bytes from one row of `copies_` to the next.
  std::vector<Strip> strips_;
  std::vector<const unsigned char*> sources_;
  std::vector<unsigned char*> outputs_;
  std::vector<const unsigned char*> source_rows_;  ///< The batch's input rows; null beyond a constant border.
  AlignedBytes scratch_;
  AlignedBytes copies_;
  AlignedBytes spare_;  ///< Receives the output rows that lie outside the band.
  AlignedBytes partial_{rows_ * pass_step};
  std::vector<unsigned char> constant_;  ///< A row that is filled with the constant pixel.
};

/// The filter method: a plan, with one kernel for each of its passes.
struct Bands {
  Plan plan;
  std::vector<Kernel> kernels;
  std::vector<Kernel> for_positive_floats;  ///< Faster kernels, or empty. See kernel.hpp.

  /// Filters the region as a FilterWork. The kernels for positive floats run until they meet a sign bit or a NaN.
  /// The general kernels then run from there to the end.
  int operator()(const FilterTask& task, const Buffers& buffers, Region part) const {
    const auto run = [&](const std::vector<Kernel>& which, bool stops) {
      return Band(task, plan, which, buffers, part.first, part.last).run(stops);
    };
    if (!for_positive_floats.empty() && !top_rows_flagged(task, buffers, part.first, true))
      part.first = run(for_positive_floats, true);
    if (part.first == part.last) return part.last;
    const int first_flagged = run(kernels, false);
    return is_real(task.format.type) && top_rows_flagged(task, buffers, part.first, false) ? part.first : first_flagged;
  }

  /// Checks the samples that no kernel watches: the top rows of the window of row `first`, and the constant pixel.
  /// Returns whether they hold a NaN, or with `or_sign` a sign bit.
  [[nodiscard]] bool top_rows_flagged(const FilterTask& task, const Buffers& buffers, int first, bool or_sign) const {
    const std::ptrdiff_t samples = std::ptrdiff_t{buffers.width} * task.format.channels;
    for (int i = 0; i < plan.unwatched * task.planes; ++i) {
      const auto* const row =
          buffers.row(buffers.planes, i % task.planes, first - task.top + i / task.planes, task.border);
      if (row != nullptr && has_nan(task.format.type, row, samples, or_sign)) return true;
    }
    return has_nan(task.format.type, task.constant.data(), 1, or_sign);
  }
};

}  // namespace

FilterMethod by_bands(const FilterTask& task, Plan plan) {
  Bands bands{std::move(plan)};
  const SampleType type = task.format.type;
  // A kernel can apply the threshold only if no low bits have to be filled first.
  if (task.filled_bits == 0) bands.plan.passes.back().threshold = task.threshold;
  for (Pass& pass : bands.plan.passes) {
    Kernel kernel = jit_kernel(pass, type);
    ensure(kernel || pass.step == 0, "shifts run as machine code");
    const bool is_jit = kernel != nullptr;
    if (!is_jit) pass.threshold.reset();
    bands.kernels.push_back(is_jit ? std::move(kernel) : portable_kernel(pass, type));
    if (type != SampleType::float32) continue;
    if (Kernel quick = is_jit ? jit_kernel_for_positive_floats(pass) : precompiled_kernel_for_positive_floats(pass))
      bands.for_positive_floats.push_back(std::move(quick));
  }
  if (bands.for_positive_floats.size() < bands.kernels.size()) bands.for_positive_floats.clear();
  return {std::move(bands), true};
}

}  // namespace axmed
