/// A filter whose comparators look only at the top bits of the samples, as a circuit with `compare_bits` does. The
/// network is evaluated node by node, on a run of neighbouring pixels at a time.
#include "image/filter/blocks.hpp"
#include "image/filter/methods.hpp"
#include "image/io/samples.hpp"

namespace axmed {
namespace {

/// The number of pixels that go through each node together.
constexpr int run_length = 64;
using Run = std::array<int, run_length>;

/// The comparator that evaluate() applies to runs of pixels. It ignores the lowest `ignored` bits, and on a tie gives
/// `a` as the minimum and `b` as the maximum.
struct Runs {
  using Value = Run;
  int ignored;

  [[nodiscard]] std::pair<Run, Run> min_max(const Run& a, const Run& b) const {
    std::pair<Run, Run> both;
    for (int i = 0; i < run_length; ++i) {
      const bool swap = b[i] >> ignored < a[i] >> ignored;
      both.first[i] = swap ? b[i] : a[i];
      both.second[i] = swap ? a[i] : b[i];
    }
    return both;
  }
};

/// Filters one block, which is at most run_length outputs wide.
template <class Sample>
void compare_tops(const FilterTask& task, const Network& net, Runs algebra, const Block& block) {
  std::vector<Run> inputs(net.inputs());
  for (int y = 0; y < block.height; ++y) {
    for (int k = 0; k < net.inputs(); ++k) {
      const int first = (y + task.row_of(k)) * block.pitch + task.footprint.column_of(k);
      for (int i = 0; i < block.width; ++i)  // NOLINTNEXTLINE(bugprone-signed-char-misuse): it is a signed sample
        inputs[k][i] = static_cast<int>(sample_at<Sample>(block.in, first + i));
    }
    const Run output = evaluate(net, algebra, std::span<const Run>(inputs));
    for (int i = 0; i < block.width; ++i) set_sample(block.output(i, y), 0, static_cast<Sample>(output[i]));
  }
}

}  // namespace

FilterMethod by_top_bits(const Network& net, int ignored) {
  return {[net = net.unrolled().pruned(), ignored](const FilterTask& task, const Buffers& buffers, Region part) {
    const auto compare = with_sample(task.format.type, []<class Sample>(Sample) { return &compare_tops<Sample>; });
    for_each_block(task, buffers, part, {run_length, run_length},
                   [&](const Block& block) { compare(task, net, {ignored}, block); });
    return part.last;
  }};
}

}  // namespace axmed
