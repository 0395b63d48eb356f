/// The words by which users name the values of the library's enumerations, such as "replicate" for Border::replicate.
/// If a value has several spellings, all are accepted and the first is printed. See axmed/words.hpp.
#include "axmed/build.hpp"
#include "axmed/driver.hpp"
#include "axmed/study.hpp"
#include "axmed/words.hpp"

namespace axmed {

template <>
const Spellings<CostModel>& spellings() {
  static const Spellings<CostModel> names{
      {"area", CostModel::area}, {"published", CostModel::published}, {"cas", CostModel::cas}, {"ops", CostModel::ops}};
  return names;
}

template <>
const Spellings<Engine>& spellings() {
  static const Spellings<Engine> names{{"auto", Engine::automatic},
                                       {"paper", Engine::paper},
                                       {"exhaustive", Engine::exhaustive},
                                       {"permutations", Engine::permutations},
                                       {"sample", Engine::sample}};
  return names;
}

template <>
const Spellings<Method>& spellings() {
  static const Spellings<Method> names{{"fast", Method::fast}, {"cgp", Method::cgp}};
  return names;
}

template <>
const Spellings<ValueType>& spellings() {
  static const Spellings<ValueType> names{{"uint8", ValueType::uint8},   {"int8", ValueType::int8},
                                          {"uint16", ValueType::uint16}, {"int16", ValueType::int16},
                                          {"uint32", ValueType::uint32}, {"int32", ValueType::int32},
                                          {"uint64", ValueType::uint64}, {"int64", ValueType::int64},
                                          {"float", ValueType::float32}, {"double", ValueType::float64}};
  return names;
}

template <>
const Spellings<Border>& spellings() {
  static const Spellings<Border> names{{"replicate", Border::replicate},
                                       {"nearest", Border::replicate},
                                       {"reflect", Border::reflect},
                                       {"mirror", Border::mirror},
                                       {"constant", Border::constant},
                                       {"copy", Border::copy},
                                       {"wrap", Border::wrap}};
  return names;
}

template <>
const Spellings<Format>& spellings() {
  static const Spellings<Format> names{{"cha", Format::cha},           {"json", Format::json},
                                       {"brackets", Format::brackets}, {"colons", Format::colons},
                                       {"lines", Format::lines},       {"source", Format::source}};
  return names;
}

template <>
const Spellings<Minimize>& spellings() {
  static const Spellings<Minimize> names{{"area", Minimize::area}, {"energy", Minimize::energy}};
  return names;
}

template <>
const Spellings<Replace>& spellings() {
  static const Spellings<Replace> names{
      {"any", Replace::any}, {"bright", Replace::bright}, {"dark", Replace::dark}, {"extremes", Replace::extremes}};
  return names;
}

template <>
const Spellings<MemoryPorts>& spellings() {
  static const Spellings<MemoryPorts> names{{"two-port", MemoryPorts::two_port},
                                            {"single-port", MemoryPorts::single_port}};
  return names;
}

template <>
const Spellings<Reference>& spellings() {
  static const Spellings<Reference> names{{"clean", Reference::clean}, {"exact", Reference::exact}};
  return names;
}

template <>
const Spellings<FrontOf>& spellings() {
  static const Spellings<FrontOf> names{{"q", FrontOf::q}, {"distance", FrontOf::distance}};
  return names;
}

template <>
const Spellings<Nans>& spellings() {
  static const Spellings<Nans> names{{"keep", Nans::keep}, {"fill", Nans::fill}};
  return names;
}

template <>
const Spellings<Noise>& spellings() {
  static const Spellings<Noise> names{{"salt-and-pepper", Noise::salt_and_pepper},
                                      {"random-valued", Noise::random_valued},
                                      {"sensor", Noise::sensor},
                                      {"salt-pepper", Noise::salt_and_pepper},
                                      {"random", Noise::random_valued}};
  return names;
}

template <>
const Spellings<StopReason>& spellings() {
  static const Spellings<StopReason> names{{"budget", StopReason::budget},
                                           {"interrupted", StopReason::interrupted},
                                           {"optimal", StopReason::optimal},
                                           {"memory", StopReason::memory},
                                           {"impossible", StopReason::impossible}};
  return names;
}

}  // namespace axmed
