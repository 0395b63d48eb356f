/// The fast kernel: a pass as machine code for AVX2 or AVX-512, with its values in registers. An interpreter spends
/// most of its time moving them to and from the cache.
#include <hwy/targets.h>

#include "image/passes.hpp"

#if defined(AXMED_HAS_JIT) && defined(__x86_64__)
#include <asmjit/x86.h>

#include <algorithm>
#include <array>
#include <memory>

namespace axmed {
namespace {

namespace x86 = asmjit::x86;

/// Straight-line code needs no graph colouring: when registers run out, the value whose next use is farthest leaves.
class PassAssembler {
 public:
  PassAssembler(asmjit::CodeHolder& code, const Pass& pass, SampleType type, bool wide)
      : out_(&code),
        pass_(pass),
        type_(type),
        wide_(wide),
        values_(pass.loads.size() + 2 * pass.nodes.size()),
        holder_(wide ? 32 : 16, none) {
    for (int i = static_cast<int>(pass.nodes.size()) - 1; i >= 0; --i) {
      values_[pass.nodes[i].a].uses.push_back(i);
      values_[pass.nodes[i].b].uses.push_back(i);
    }
    for (const auto& [value, row] : pass.stores) values_[value].row = row;
  }

  /// void kernel(rows: rdi, first: rsi, last: rdx)
  void assemble() {
    const asmjit::Label body = out_.newLabel();
    const asmjit::Label frame = out_.newLabel();
    out_.jmp(frame);
    out_.align(asmjit::AlignMode::kCode, 64);
    out_.bind(body);
    for (Signal value = 0; value < std::ssize(pass_.loads); ++value) {
      if (values_[value].row != none) store(value, in_register(value));
    }
    for (int i = 0; i < std::ssize(pass_.nodes); ++i) node(i);
    out_.add(x86::rsi, vector_bytes());
    out_.cmp(x86::rsi, x86::rdx);
    out_.jl(body);
    out_.vzeroupper();
    out_.leave();
    out_.ret();

    // The frame comes last, when its size is known.
    out_.bind(frame);
    out_.push(x86::rbp);
    out_.mov(x86::rbp, x86::rsp);
    out_.sub(x86::rsp, spill_slots_ * vector_bytes());
    out_.and_(x86::rsp, -64);
    out_.jmp(body);
  }

 private:
  static constexpr int none = -1;

  struct Value {
    std::vector<int> uses;  ///< The nodes that will read it, the next one last.
    int reg = none;
    int spill = none;
    int row = none;  ///< Where it is to be stored.
  };

  [[nodiscard]] int vector_bytes() const { return wide_ ? 64 : 32; }
  [[nodiscard]] x86::Vec vec(int reg) const { return wide_ ? x86::Vec(x86::zmm(reg)) : x86::Vec(x86::ymm(reg)); }

  /// Uses rax for the row's address.
  x86::Mem in_row(Pass::Access access) {
    if (std::exchange(row_in_rax_, access.row) != access.row) out_.mov(x86::rax, x86::ptr(x86::rdi, 8 * access.row));
    return x86::ptr(x86::rax, x86::rsi, 0, access.offset);
  }

  x86::Mem in_memory(Signal value) {
    return value < std::ssize(pass_.loads) ? in_row(pass_.loads[value])
                                           : x86::ptr(x86::rsp, values_[value].spill * vector_bytes());
  }

  void store(Signal value, int reg) { out_.emit(x86::Inst::kIdVmovups, in_row({values_[value].row, 0}), vec(reg)); }

  /// A register for a new value, which is none of the pinned ones.
  int allocate(Signal value) {
    const auto next_use = [&](Signal held) {
      if (held == none) return 1 << 30;
      if (std::ranges::count(pinned_, held) > 0) return -1;
      return values_[held].uses.empty() ? 1 << 29 : values_[held].uses.back();
    };
    const auto reg = static_cast<int>(std::ranges::max_element(holder_, {}, next_use) - holder_.begin());
    if (const Signal evicted = holder_[reg]; evicted != none) {
      Value& old = values_[evicted];
      if (!old.uses.empty() && evicted >= std::ssize(pass_.loads) && old.spill == none) {
        if (free_spills_.empty()) free_spills_.push_back(spill_slots_++);
        old.spill = free_spills_.back();
        free_spills_.pop_back();
        out_.emit(x86::Inst::kIdVmovups, in_memory(evicted), vec(reg));
      }
      old.reg = none;
    }
    holder_[reg] = value;
    return values_[value].reg = reg;
  }

  int in_register(Signal value) {
    if (values_[value].reg == none) {
      const int reg = allocate(value);
      out_.emit(x86::Inst::kIdVmovups, vec(reg), in_memory(value));
    }
    return values_[value].reg;
  }

  void release_if_done(Signal signal) {
    Value& value = values_[signal];
    if (!value.uses.empty()) return;
    if (value.reg != none) holder_[std::exchange(value.reg, none)] = none;
    if (value.spill != none) free_spills_.push_back(std::exchange(value.spill, none));
  }

  void node(int index) {
    static constexpr std::array minima{x86::Inst::kIdVpminub, x86::Inst::kIdVpminuw, x86::Inst::kIdVminps};
    static constexpr std::array maxima{x86::Inst::kIdVpmaxub, x86::Inst::kIdVpmaxuw, x86::Inst::kIdVmaxps};
    const auto [a, b] = pass_.nodes[index];
    const Signal low = static_cast<int>(pass_.loads.size()) + 2 * index;
    const Signal high = low + 1;
    const auto wanted = [&](Signal value) { return !values_[value].uses.empty() || values_[value].row != none; };
    const auto type = static_cast<std::size_t>(type_);
    pinned_ = {a, b, low, high};
    const int reg_a = in_register(a);
    const int reg_b = in_register(b);
    values_[a].uses.pop_back();
    values_[b].uses.pop_back();

    if (wanted(low)) out_.emit(minima[type], vec(allocate(low)), vec(reg_a), vec(reg_b));
    if (wanted(low) && wanted(high) && wide_ && values_[a].uses.empty()) {
      // With 512 bits, one port of an Intel core does minima, and two do logic; a ^ b ^ minimum is the maximum.
      out_.emit(x86::Inst::kIdVpternlogd, vec(reg_a), vec(reg_b), vec(values_[low].reg), 0x96);
      holder_[reg_a] = high;
      values_[high].reg = std::exchange(values_[a].reg, none);
    } else if (wanted(high)) {
      out_.emit(maxima[type], vec(allocate(high)), vec(reg_b), vec(reg_a));
    }
    for (const Signal made : {low, high}) {
      if (values_[made].row != none) store(made, values_[made].reg);
    }
    for (const Signal value : pinned_) release_if_done(value);
  }

  x86::Assembler out_;
  const Pass& pass_;
  SampleType type_;
  bool wide_;
  std::vector<Value> values_;
  std::vector<Signal> holder_;  ///< By register.
  std::array<Signal, 4> pinned_{none, none, none, none};
  std::vector<int> free_spills_;
  int spill_slots_ = 0;
  int row_in_rax_ = none;
};

class FailureFlag : public asmjit::ErrorHandler {
 public:
  void handleError(asmjit::Error /*error*/, const char* /*message*/, asmjit::BaseEmitter* /*origin*/) override {
    raised = true;
  }
  bool raised = false;
};

}  // namespace

Kernel jit_kernel(const Pass& pass, SampleType type) {
  // This also bounds the spills, which are on the stack.
  constexpr std::size_t most_nodes = 4000;
  const auto targets = hwy::SupportedTargets();
  if ((targets & HWY_AVX2) == 0 || pass.nodes.size() > most_nodes) return {};
  auto runtime = std::make_shared<asmjit::JitRuntime>();
  asmjit::CodeHolder code;
  FailureFlag failure;
  code.init(runtime->environment());
  code.setErrorHandler(&failure);
  PassAssembler(code, pass, type, (targets & HWY_AVX3) != 0).assemble();
  void (*function)(unsigned char* const*, std::ptrdiff_t, std::ptrdiff_t) = nullptr;
  if (failure.raised || runtime->add(&function, &code) != asmjit::kErrorOk) return {};
  return
      [runtime = std::move(runtime), function](unsigned char* const* rows, std::ptrdiff_t first, std::ptrdiff_t last) {
        if (first < last) function(rows, first, last);
      };
}

}  // namespace axmed
#else
namespace axmed {

Kernel jit_kernel(const Pass& /*pass*/, SampleType /*type*/) { return {}; }

}  // namespace axmed
#endif
