#include "axmed/catalog.hpp"

#include <fmt/format.h>

#include "catalog/files.hpp"
#include "helpers/helpers.hpp"

namespace axmed::test {
namespace {

#ifndef __has_feature
#define __has_feature(name) 0  // NOLINT(bugprone-reserved-identifier,cert-dcl*): GCC lacks Clang's test
#endif

/// second_engine.py takes the larger entries. Under the sanitizer, which GCC and Clang announce in different ways, a
/// truth table is too slow for more than 17 inputs.
#if defined(__SANITIZE_ADDRESS__) || __has_feature(address_sanitizer)
constexpr int most_for_two_engines = 17;
#else
constexpr int most_for_two_engines = 27;
#endif

const CatalogEntry& best(const Network& like, const Goal& goal) { return *catalog_matches(like, goal).at(0); }

TEST(Catalog, EveryEntryIsProvedAgain) {
  ASSERT_EQ(catalog().size() + 2, catalog_files().size());
  for (const CatalogEntry& entry : catalog()) {
    const RankDistribution quality = analyze(entry.network);
    EXPECT_DOUBLE_EQ(quality.q, entry.q) << entry.name;
    EXPECT_EQ(quality.distance(), entry.distance) << entry.name;
    EXPECT_TRUE(contains(entry.found_by, "--seed"));
    const std::size_t parent = entry.found_by.find("catalog:");
    const std::size_t clamp = entry.name.find("-clamp");
    EXPECT_TRUE(clamp != std::string::npos ? clamp_of(entry.network, quality) == std::stoi(entry.name.substr(clamp + 6))
                : parent == std::string::npos ? entry.found_by.ends_with("--cold")
                                              : catalog_entry(entry.found_by.substr(parent + 8)).name != entry.name);
    if (entry.network.inputs() > most_for_two_engines) continue;
    EXPECT_TRUE(analyze(entry.network, {Engine::exhaustive}).ones == quality.ones) << entry.name;
  }
}

TEST(Catalog, ANameEndsInTheHashOfItsFile) {
  for (const EmbeddedFile& file : catalog_files()) {
    std::uint32_t hash = 0x811c9dc5;
    for (const char c : file.text) hash = (hash ^ static_cast<unsigned char>(c)) * 0x01000193;
    EXPECT_TRUE(file.stem == "index" || file.stem == "bounds" ||
                file.stem.ends_with(fmt::format("-{:05x}", hash >> 12)))
        << file.stem;
  }
  EXPECT_THROW(static_cast<void>(catalog_entry("m25")), InputError);
}

TEST(Catalog, EverySizeHasAnExactNetworkAndAFront) {
  for (const int n : {3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 49}) {
    const auto matches = catalog_matches(generate_exact(n), {.max_distance = 0});
    ASSERT_GE(matches.size(), std::min(n, 20)) << n;
    EXPECT_EQ(matches[0]->distance, 0);
    EXPECT_LE(cost_of(matches[0]->network).area, cost_of(generate_exact(n)).area);
  }
}

TEST(Catalog, LargeSizesAndWindowsHaveAnExactNetworkAsGoodAsTheTextbooks) {
  std::vector<Network> textbooks{generate_exact(Window{9, 9})};
  for (int n = 29; n <= 63; n += 2) textbooks.push_back(generate_exact(n));
  for (int width = 13; width <= 49; width += 2) textbooks.push_back(generate_exact(Window{width, 1}));
  for (const Network& textbook : textbooks) {
    for (const CostModel model : {CostModel::area, CostModel::ops}) {
      const CatalogEntry entry = best(textbook, {.max_distance = 0, .model = model});
      EXPECT_EQ(entry.distance, 0) << entry.name;
      EXPECT_LE(cost_of(entry.network).in(model), cost_of(textbook).in(model)) << entry.name;
    }
  }
}

TEST(Catalog, RecordsAreKept) {
  constexpr CostModel published = CostModel::published;
  for (const auto& [size, q] : {std::pair{18880, 0.010}, {14976, 0.25}, {11136, 0.8866}, {7488, 3.07}}) {
    EXPECT_LE(best(generate_exact(25), {.max_cost = size, .model = published}).q, q);
  }
  for (const auto& [n, size] :
       {std::pair{9, 4608}, {11, 6464}, {15, 10688}, {25, 22400}, {29, 28096}, {35, 36864}, {41, 46272}, {49, 60352}}) {
    EXPECT_LE(cost_of(best(generate_exact(n), {.max_distance = 0, .model = published}).network).published, size);
  }
  for (const auto& [n, cas] : {std::pair{21, 66}, {23, 77}, {27, 97}, {49, 232}}) {
    EXPECT_LE(cost_of(best(generate_exact(n), {.max_distance = 0, .model = CostModel::cas}).network).cas, cas);
  }
  EXPECT_LE(best(generate_exact(49), {.max_cost = 55000, .model = published}).q, 0.05);
  for (const auto& [side, q, cas] :
       {std::tuple{3, 0.0, 13}, {5, 0.0, 51}, {7, 0.0, 128}, {9, 0.0, 212}, {5, 0.02, 41}, {5, 0.85, 23}}) {
    const CatalogEntry entry = best(generate_exact(Window{side, side}), {.max_q = q, .model = CostModel::cas});
    EXPECT_LE(entry.q, q);
    EXPECT_LE(cost_of(entry.network).cas, cas);
  }
}

}  // namespace
}  // namespace axmed::test
