/// How the library's choices are spelt, in flags and in files.
#pragma once

#include <array>
#include <string_view>
#include <utility>

#include "axmed/design.hpp"
#include "axmed/export.hpp"

namespace axmed {

template <class Choice, std::size_t Size>
using Spellings = std::array<std::pair<std::string_view, Choice>, Size>;

inline constexpr Spellings<CostModel, 4> cost_model_names{
    {{"area", CostModel::area}, {"published", CostModel::published}, {"cas", CostModel::cas}, {"ops", CostModel::ops}}};

inline constexpr Spellings<Engine, 5> engine_names{{{"auto", Engine::automatic},
                                                    {"paper", Engine::paper},
                                                    {"exhaustive", Engine::exhaustive},
                                                    {"permutations", Engine::permutations},
                                                    {"sample", Engine::sample}}};

inline constexpr Spellings<Method, 2> method_names{{{"fast", Method::fast}, {"cgp", Method::cgp}}};

inline constexpr Spellings<ValueType, 10> type_names{{{"uint8", ValueType::uint8},
                                                      {"int8", ValueType::int8},
                                                      {"uint16", ValueType::uint16},
                                                      {"int16", ValueType::int16},
                                                      {"uint32", ValueType::uint32},
                                                      {"int32", ValueType::int32},
                                                      {"uint64", ValueType::uint64},
                                                      {"int64", ValueType::int64},
                                                      {"float", ValueType::float32},
                                                      {"double", ValueType::float64}}};

inline constexpr Spellings<Border, 6> border_names{{{"replicate", Border::replicate},
                                                    {"nearest", Border::replicate},
                                                    {"reflect", Border::reflect},
                                                    {"mirror", Border::mirror},
                                                    {"constant", Border::constant},
                                                    {"copy", Border::copy}}};

inline constexpr Spellings<Architecture, 5> architecture_names{{{"nodes", Architecture::nodes},
                                                                {"bitplane", Architecture::bitplane},
                                                                {"majority", Architecture::majority},
                                                                {"radix", Architecture::radix},
                                                                {"sorted-list", Architecture::sorted_list}}};

template <class Choice, std::size_t Size>
[[nodiscard]] constexpr std::string_view spelling(const Spellings<Choice, Size>& names, Choice choice) {
  for (const auto& [name, value] : names) {
    if (value == choice) return name;
  }
  return {};
}

}  // namespace axmed
