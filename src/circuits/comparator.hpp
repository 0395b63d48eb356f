/// How two values are compared.
#pragma once

#include "axmed/export.hpp"
#include "rtl/module.hpp"

namespace axmed {

/// A sorted list has so many that gates are smaller even on an FPGA.
[[nodiscard]] inline bool has_gate_comparators(const ExportParams& params) {
  return params.gate_comparators || params.arch == Architecture::sorted_list;
}

class Comparator {
 public:
  explicit Comparator(const ExportParams& params);
  /// Whether a is below b, as a bit of this name.
  [[nodiscard]] rtl::Value less(rtl::Module& m, const std::string& name, rtl::Value a, rtl::Value b) const;

 private:
  bool is_signed_;
  std::shared_ptr<const rtl::Module> gates_;  ///< Null for the language's operator.
};

}  // namespace axmed
