/// The Python test beside this one checks the scores against scikit-image.
#include "image/study/study.hpp"

#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

TEST(ImageStudy, ConditionsOnSeveralThreadsCountEveryPixelOnce) {
  Plane clean{40, 30};
  for (int i = 0; i < 1200; ++i) clean.values.push_back(static_cast<float>(i % 40 * 6));
  const Network rough = median_of_medians({generate_exact(3), generate_exact(3)});
  Study study({{generate_exact(9), {}}, {rough, {}}},
              {{Noise::salt_and_pepper, 0.2}, {Noise::random_valued, 0.2}, {Noise::random_valued, 0.6}}, 1, 1);
  study.add(clean);
  const Findings& exact = study.findings()[0];
  const Findings& near = study.findings()[1];
  EXPECT_EQ(exact.ranks[4], 3 * 1200);
  EXPECT_EQ(exact.by_condition[0].ssim_vs_exact, 1);
  EXPECT_GT(exact.by_condition[1].ssim_vs_clean, exact.by_condition[2].ssim_vs_clean);
  EXPECT_EQ(near.ranks[3] + near.ranks[4] + near.ranks[5], 3 * 1200);
  EXPECT_LT(near.ranks[4], 3 * 1200);
  EXPECT_THROW(study.add({5, 5, std::vector<float>(25)}), InputError);
}

}  // namespace
}  // namespace axmed::test
