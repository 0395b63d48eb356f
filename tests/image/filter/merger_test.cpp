#include "image/filter/merger.hpp"

#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

Pass merging(int a, int b, int first, int end) {
  PassBuilder builder;
  std::array<Sorted, 2> lists;
  for (int i = 0; i < a + b; ++i) lists.at(i < a ? 0 : 1).push_back(builder.load({.row = i}));
  for (const Signal value : Merger().merge(builder, lists[0], lists[1], first, end)) builder.store(value, {});
  return builder.finish(0);
}

/// By the zero-one principle, two sorted lists are told by their numbers of zeros.
TEST(ImageMerger, EveryPlaceThatIsAskedForIsRightOnEveryInput) {
  Random random(1);
  for (int trial = 0; trial < 441; ++trial) {
    const int a = trial % 21;
    const int b = trial / 21;
    const int first = random.below(a + b + 1);
    const int end = first + random.below(a + b + 1 - first);
    const Pass pass = merging(a, b, first, end);
    ASSERT_EQ(pass.stores.size(), end - first);
    for (int zeros = 0; zeros < (a + 1) * (b + 1); ++zeros) {
      const int in_a = zeros % (a + 1);
      const int in_b = zeros / (a + 1);
      std::vector<char> values(a + b + 2 * pass.nodes.size(), 1);
      std::fill_n(values.begin(), in_a, 0);
      std::fill_n(values.begin() + a, in_b, 0);
      for (int at = a + b; const auto [x, y] : pass.nodes) {
        values[at++] = std::min(values[x], values[y]);
        values[at++] = std::max(values[x], values[y]);
      }
      for (int i = first; i < end; ++i) ASSERT_EQ(values[pass.stores[i - first].first] != 0, i >= in_a + in_b) << trial;
    }
  }
}

}  // namespace
}  // namespace axmed::test
