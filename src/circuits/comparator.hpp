/// The comparator of two data values, as either the language's `<` operator or a module of gates. With `compare_bits`,
/// only the top bits of the values are compared.
#pragma once

#include "circuits/spec.hpp"
#include "rtl/module.hpp"

namespace axmed {

class Comparator {
 public:
  Comparator(const SelectionSpec& spec, bool as_gates);
  /// Returns the bit a < b. `name` names the wire, or the instance of the module of gates.
  [[nodiscard]] rtl::Value less(rtl::Module& m, const std::string& name, rtl::Value a, rtl::Value b) const;

 private:
  bool is_signed_;
  int ignored_;                               ///< The number of low bits that are not compared.
  std::shared_ptr<const rtl::Module> gates_;  ///< The module of gates, or null to use the `<` operator.
};

}  // namespace axmed
