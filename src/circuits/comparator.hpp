/// How two values are compared.
#pragma once

#include "circuits/spec.hpp"
#include "rtl/module.hpp"

namespace axmed {

class Comparator {
 public:
  Comparator(const SelectionSpec& spec, bool as_gates);
  /// Whether a is below b, as a bit of this name.
  [[nodiscard]] rtl::Value less(rtl::Module& m, const std::string& name, rtl::Value a, rtl::Value b) const;

 private:
  bool is_signed_;
  int ignored_;                               ///< Low bits.
  std::shared_ptr<const rtl::Module> gates_;  ///< Null for the language's operator.
};

}  // namespace axmed
