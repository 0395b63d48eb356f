/// The fastest kernel: a pass compiled at run time to machine code for AVX2 or AVX-512, using asmjit. The code keeps
/// its values in registers, whereas an interpreter spends most of its time moving values to and from the cache.
#include "image/filter/kernel.hpp"

#if defined(AXMED_HAS_JIT) && defined(__x86_64__)
#include <asmjit/x86.h>
#include <sys/mman.h>

#include <algorithm>
#include <array>
#include <cstddef>
#include <memory>
#include <set>

#include "image/filter/registers.hpp"
#include "image/io/samples.hpp"
#include "support/vectors.hpp"

namespace axmed {
namespace {

namespace x86 = asmjit::x86;
namespace Id = x86::Inst;
using Kind = Instruction::Kind;
using Space = Place::Space;

/// The minimum and maximum instructions for a sample type, and what the watched values are checked for.
struct Arithmetic {
  Id::Id min;
  Id::Id max;
  enum { no_watch, nans, nans_and_signs } watch = no_watch;
};

/// The instructions that apply a threshold to a sample type. Differences of integers are treated as unsigned.
struct Difference {
  Id::Id subtract;
  Id::Id compare;            ///< Compares into a mask register, or for floats also into a vector.
  Id::Id blend;              ///< Selects lanes by a mask register.
  Id::Id min = Id::kIdNone;  ///< `min` and `equal` compare integers on AVX2, which has no mask registers.
  Id::Id equal = Id::kIdNone;
};

Difference difference_of(SampleType type) {
  if (type == SampleType::float32) return {Id::kIdVsubps, Id::kIdVcmpps, Id::kIdVpblendmd};
  if (type == SampleType::float64) return {Id::kIdVsubpd, Id::kIdVcmppd, Id::kIdVpblendmq};
  if (PixelFormat{type}.sample_bytes() == 1)
    return {Id::kIdVpsubb, Id::kIdVpcmpub, Id::kIdVpblendmb, Id::kIdVpminub, Id::kIdVpcmpeqb};
  if (is_wide(type)) return {Id::kIdVpsubd, Id::kIdVpcmpud, Id::kIdVpblendmd, Id::kIdVpminud, Id::kIdVpcmpeqd};
  return {Id::kIdVpsubw, Id::kIdVpcmpuw, Id::kIdVpblendmw, Id::kIdVpminuw, Id::kIdVpcmpeqw};
}

Arithmetic arithmetic_of(SampleType type) {
  switch (type) {
    case SampleType::uint8:
      return {Id::kIdVpminub, Id::kIdVpmaxub};
    case SampleType::uint16:
      return {Id::kIdVpminuw, Id::kIdVpmaxuw};
    case SampleType::int8:
      return {Id::kIdVpminsb, Id::kIdVpmaxsb};
    case SampleType::int16:
      return {Id::kIdVpminsw, Id::kIdVpmaxsw};
    case SampleType::float32:
      return {Id::kIdVminps, Id::kIdVmaxps, Arithmetic::nans};
    case SampleType::float64:
      return {Id::kIdVminpd, Id::kIdVmaxpd, Arithmetic::nans};
    case SampleType::int32:
      return {Id::kIdVpminsd, Id::kIdVpmaxsd};
    case SampleType::uint32:
      return {Id::kIdVpminud, Id::kIdVpmaxud};
    case SampleType::int64:
    case SampleType::uint64:  // AVX2 has no minimum of these.
      break;
  }
  return {Id::kIdNone, Id::kIdNone};
}

/// Assembles a function that takes a pointer to a KernelCall, and returns the result of a Kernel. The function is one
/// loop along the strip, whose body is the pass.
class PassAssembler {
 public:
  PassAssembler(asmjit::CodeHolder& code, const Pass& pass, SampleType type, Arithmetic arithmetic)
      : out_(&code), pass_(pass), type_(type), arithmetic_(arithmetic) {}

  /// Emits the function. Returns false if too many values would be spilled, since spilled values take space on the
  /// stack.
  bool assemble() {
    constexpr int most_spills = 4000;
    const bool watches = arithmetic_.watch != Arithmetic::no_watch;
    // On AVX2, watching reserves one vector register, `seen`. A threshold reserves two more.
    registers_ = (wide_ ? 32 : 16) - (watches && !wide_ ? 1 : 0) - (pass_.threshold ? 2 : 0);
    // With 512-bit vectors, an Intel core has one execution port for integer minima and maxima, but two for logic. So
    // the maximum of integers is computed with logic (Kind::rest) where possible.
    const Instructions code = allocate_registers(
        pass_,
        {.registers = registers_, .uses_rest = wide_ && arithmetic_.watch != Arithmetic::nans, .watches = watches});
    if (code.spills > most_spills) return false;
    int carried_rows = 0;
    for (const auto& [value, place] : pass_.stores) carried_rows += place.space == Space::carried_on ? 1 : 0;

    out_.push(x86::rbp);
    for (const x86::Gp& saved : {ring, ring_end, kept}) out_.push(saved);
    out_.mov(x86::rbp, x86::rsp);
    out_.sub(x86::rsp, code.spills * bytes_);
    out_.and_(x86::rsp, -64);
    const auto argument = [](std::size_t offset) { return x86::qword_ptr(x86::rdi, static_cast<int>(offset)); };
    out_.mov(sources, argument(offsetof(KernelCall, sources)));
    out_.mov(outputs, argument(offsetof(KernelCall, outputs)));
    out_.mov(scratch, argument(offsetof(KernelCall, scratch)));
    out_.mov(source_ahead, argument(offsetof(KernelCall, source_ahead)));
    out_.mov(output_ahead, argument(offsetof(KernelCall, output_ahead)));
    // The loop runs `at` from -lead to `end`. A pass with both shifts and a lead ends where the strip begins.
    pass_.step > 0 && pass_.lead > 0 ? out_.mov(end, 0) : out_.mov(end, argument(offsetof(KernelCall, bytes)));
    out_.mov(at, -pass_.lead);
    carried_rows == 0 ? static_cast<void>(out_.sub(scratch, pass_.lead)) : enter_ring(carried_rows);
    if (watches && wide_) out_.kxnorw(x86::k1, x86::k1, x86::k1);
    if (watches && !wide_) out_.vpxor(seen, seen, seen);

    const asmjit::Label body = out_.newLabel();
    out_.align(asmjit::AlignMode::kCode, 64);
    out_.bind(body);
    // A short pass is unrolled to cover a cache line, which halves its prefetches and its loop's overhead on AVX2.
    constexpr std::size_t short_pass = 100;
    const bool unrolls = pass_.step == 0 && pass_.lead % pass_step == 0 && pass_.nodes.size() < short_pass;
    const int copies = unrolls ? pass_step / bytes_ : 1;
    const int step = std::max(pass_.step, bytes_);
    for (int copy = 0; copy < copies; ++copy) {
      if (carried_rows > 0) turn_ring(carried_rows);
      for (const Instruction& instruction : code.list) emit(instruction);
      if (carried_rows == 0) out_.add(scratch, bytes_);
      out_.add(at, step);
    }
    for (const x86::Gp& index : {source_ahead, output_ahead}) out_.add(index, copies * step);
    out_.cmp(at, end);
    out_.jl(body);

    if (carried_rows > 0) leave_ring();
    report_watch();
    out_.vzeroupper();
    out_.mov(x86::rsp, x86::rbp);
    for (const x86::Gp& saved : {kept, ring_end, ring, x86::Gp(x86::rbp)}) out_.pop(saved);
    out_.ret();
    if (pass_.threshold) embed_threshold(*pass_.threshold);
    return true;
  }

 private:
  /// The general registers. `at` is the position in the strip, in bytes, and `row` points to the image row that was
  /// accessed last. In a pass with carried rows, `scratch` points to the block of the ring that the current step reads,
  /// and `kept` to the block that it writes.
  static constexpr x86::Gp row = x86::rax, scratch = x86::rcx, at = x86::rsi, end = x86::rdx, sources = x86::r8,
                           outputs = x86::r9, source_ahead = x86::r10, output_ahead = x86::r11, ring = x86::r12,
                           ring_end = x86::r13, kept = x86::rbx;
  static constexpr x86::Ymm seen = x86::ymm15;

  [[nodiscard]] x86::Vec vec(int reg) const { return wide_ ? x86::Vec(x86::zmm(reg)) : x86::Vec(x86::ymm(reg)); }

  /// Emits the code that sets up the ring of carried rows.
  ///
  /// The carried vectors of one step lie together in a block. The blocks form a ring, with one block for each step of
  /// the strip and one to spare. Each step writes to the block that the step before it read, so it never overwrites
  /// what it still needs. The offset of the spare block is kept between calls in the first bytes of the scratch memory,
  /// before the ring. A pass with shifts has a ring of only two blocks, so each step reads what the step before it
  /// wrote.
  void enter_ring(int rows) {
    out_.lea(ring, x86::ptr(scratch, pass_step));
    pass_.step > 0 ? out_.mov(ring_end, 2 * bytes_) : out_.lea(ring_end, x86::ptr(end, bytes_));
    out_.imul(ring_end, ring_end, rows);
    out_.add(ring_end, ring);
    out_.mov(scratch, x86::qword_ptr(ring, -pass_step));
    out_.add(scratch, ring);
  }

  /// Emits the code that advances to the next block of the ring at the start of a step.
  void turn_ring(int rows) {
    out_.mov(kept, scratch);
    out_.add(scratch, rows * bytes_);
    out_.cmp(scratch, ring_end);
    out_.cmove(scratch, ring);
  }

  /// Emits the code that saves the offset of the spare block for the next call.
  void leave_ring() {
    out_.sub(scratch, ring);
    out_.mov(x86::qword_ptr(ring, -pass_step), scratch);
  }

  /// Returns the memory operand for a place in a source or output row. First emits a load of the row's pointer, unless
  /// the register `row` already holds that pointer.
  x86::Mem in_row(Place place) {
    const bool source = place.space == Space::source;
    const std::pair wanted{place.space, place.row};
    if (std::exchange(row_held_, wanted) != wanted) out_.mov(row, x86::ptr(source ? sources : outputs, 8 * place.row));
    // Prefetch once for each output row and each watched source row. The watched rows are the rows that the previous
    // call did not read.
    const auto in_this_row = [&](Signal value) { return pass_.loads[value].row == place.row; };
    if (fetched_.insert(wanted).second && (!source || std::ranges::any_of(pass_.watched, in_this_row)))
      out_.prefetcht1(x86::ptr(row, source ? source_ahead : output_ahead));
    return x86::ptr(row, at, 0, place.offset);
  }

  asmjit::Operand operand(const Operand& from) {
    if (from.reg >= 0) return vec(from.reg);
    if (from.spill >= 0) return x86::ptr(x86::rsp, from.spill * bytes_);
    if (from.place.space == Space::stored) return x86::ptr(scratch, from.place.offset);
    if (from.place.space == Space::carried) return x86::ptr(scratch, from.place.row * bytes_);
    if (from.place.space == Space::carried_on) return x86::ptr(kept, from.place.row * bytes_);
    return in_row(from.place);
  }

  /// Places a vector that is filled with the threshold after the code.
  void embed_threshold(double threshold) {
    out_.align(asmjit::AlignMode::kData, pass_step);
    out_.bind(threshold_);
    with_sample(type_, [&]<class Sample>(Sample) {
      const auto value = static_cast<Sample>(
          static_cast<std::conditional_t<std::is_integral_v<Sample>, std::int64_t, double>>(threshold));
      for (std::size_t i = 0; i < pass_step / sizeof value; ++i) out_.embed(&value, sizeof value);
    });
  }

  /// Emits the code that applies the threshold to the register `output`, which is about to be stored at `place`.
  /// Returns a register that holds the centre pixel in the lanes where |output - centre| <= threshold, and the output
  /// in the other lanes. Applying the threshold in a second pass over the rows would add a third to the time of a 3x3
  /// filter.
  int switched(int output, Place place) {
    const Difference by = difference_of(type_);
    const asmjit::Operand centre = in_row(pass_.centres.at(place.row)).cloneAdjusted(place.offset);
    const x86::Vec apart = vec(registers_);
    const x86::Vec near = vec(registers_ + 1);
    out_.emit(Id::kIdVmovups, near, centre);
    out_.emit(arithmetic_.max, apart, vec(output), near);
    out_.emit(arithmetic_.min, near, vec(output), near);
    out_.emit(by.subtract, apart, apart, near);
    // The predicate "less than or equal" has this code in both integer and floating-point comparisons.
    constexpr int at_most = 2;
    if (wide_) {
      out_.emit(by.compare, x86::k2, apart, x86::ptr(threshold_), at_most);
      out_.k(x86::k2).emit(by.blend, apart, vec(output), centre);
      return registers_;
    }
    if (is_real(type_)) out_.emit(by.compare, near, apart, x86::ptr(threshold_), at_most);
    if (!is_real(type_)) out_.emit(by.min, near, apart, x86::ptr(threshold_));
    if (!is_real(type_)) out_.emit(by.equal, near, near, apart);
    out_.emit(Id::kIdVpblendvb, apart, vec(output), centre, near);
    return registers_;
  }

  void emit(const Instruction& instruction) {
    auto [kind, reg, first, from, bytes] = instruction;
    if (kind == Kind::store && from.place.space == Space::output && pass_.threshold) reg = switched(reg, from.place);
    const asmjit::Operand other = operand(from);
    if (kind == Kind::load) out_.emit(Id::kIdVmovups, vec(reg), other);
    if (kind == Kind::store) out_.emit(Id::kIdVmovups, other, vec(reg));
    if (kind == Kind::min) out_.emit(arithmetic_.min, vec(reg), vec(first), other);
    if (kind == Kind::max) out_.emit(arithmetic_.max, vec(reg), vec(first), other);
    // 0x96 is the truth table of a three-way XOR.
    if (kind == Kind::rest) out_.emit(Id::kIdVpternlogd, vec(reg), vec(first), other, 0x96);
    if (kind == Kind::watch) watch(other);
    if (kind != Kind::shift) return;
    // vpalignr moves bytes only within 16-byte lanes. So a shorter shift takes its incoming bytes from `other`, the
    // same value already shifted by a whole lane.
    if (bytes < longest_shift) out_.emit(Id::kIdVpalignr, vec(reg), vec(first), other, longest_shift - bytes);
    if (bytes == longest_shift)
      out_.emit(wide_ ? Id::kIdValignq : Id::kIdVperm2i128, vec(reg), vec(first), other, wide_ ? 6 : 3);
  }

  [[nodiscard]] bool doubles() const { return arithmetic_.min == Id::kIdVminpd; }

  /// Emits the check of one watched value. The result accumulates over the strip in one of three ways:
  /// - For positive floats, `seen` keeps the greatest bit pattern as an unsigned integer. That pattern has a sign bit
  ///   or is a NaN if any watched value had a sign bit or was a NaN.
  /// - On AVX-512, the mask k1 keeps a bit set for each lane that has had no NaN.
  /// - On AVX2, a lane of `seen` becomes all ones if `seen` or the value is a NaN. All ones is itself a NaN, so the
  ///   lane stays set.
  void watch(const asmjit::Operand& value) {
    const Id::Id compare = doubles() ? Id::kIdVcmppd : Id::kIdVcmpps;
    if (arithmetic_.watch == Arithmetic::nans_and_signs) {
      out_.emit(Id::kIdVpmaxud, seen, seen, value);
    } else if (wide_) {
      out_.k(x86::k1).emit(compare, x86::k1, value, value, x86::VCmpImm::kORD_Q);
    } else {
      out_.emit(compare, seen, seen, value, x86::VCmpImm::kUNORD_Q);
    }
  }

  /// Emits the code that turns the state accumulated by watch() into the function's result.
  void report_watch() {
    out_.xor_(x86::eax, x86::eax);
    if (arithmetic_.watch == Arithmetic::no_watch) return;
    if (wide_) {
      out_.kmovw(x86::ecx, x86::k1);
      out_.cmp(x86::ecx, doubles() && !pass_.watched.empty() ? 0xff : 0xffff);
    } else {
      if (arithmetic_.watch == Arithmetic::nans_and_signs) {
        out_.vcmpps(x86::ymm0, seen, seen, x86::VCmpImm::kUNORD_Q);
        out_.vorps(seen, seen, x86::ymm0);
      }
      out_.vtestps(seen, seen);
    }
    out_.setne(x86::al);
  }

  x86::Assembler out_;
  const Pass& pass_;
  SampleType type_;
  Arithmetic arithmetic_;
  int bytes_ = jit_vector_bytes();  ///< The width of a vector.
  bool wide_ = bytes_ == 64;        ///< Whether the code uses AVX-512.
  int registers_ = 0;               ///< The number of vector registers for values. A threshold uses the next two.
  asmjit::Label threshold_ = out_.newLabel();
  std::pair<Space, int> row_held_{Space::stored, 0};  ///< The row to which the register `row` points; at first none.
  std::set<std::pair<Space, int>> fetched_;           ///< The rows that in_row() has already considered for a prefetch.
};

/// Records whether asmjit reported any error.
class FailureFlag : public asmjit::ErrorHandler {
 public:
  void handleError(asmjit::Error /*error*/, const char* /*message*/, asmjit::BaseEmitter* /*origin*/) override {
    raised = true;
  }
  bool raised = false;
};

std::atomic<bool> jit_allowed = true;

/// Assembles the pass and copies the code into executable memory, which the returned kernel owns. Returns an empty
/// kernel if any of that is not possible.
Kernel assembled(const Pass& pass, SampleType type, Arithmetic arithmetic) {
  constexpr std::size_t most_nodes = 20000;
  if (!jit_allowed || vectors() < Vectors::avx2 || arithmetic.min == Id::kIdNone || pass.nodes.size() > most_nodes)
    return {};
  asmjit::CodeHolder code;
  FailureFlag failure;
  code.init(asmjit::Environment::host());
  code.setErrorHandler(&failure);
  if (!PassAssembler(code, pass, type, arithmetic).assemble() || failure.raised) return {};
  // The code is position-independent, so it can simply be copied. Its pages are never writable and executable at once.
  const asmjit::CodeBuffer& text = code.textSection()->buffer();
  void* const pages = mmap(nullptr, text.size(), PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0);
  if (pages == MAP_FAILED) return {};
  std::shared_ptr<void> owner(pages, [size = text.size()](void* start) { munmap(start, size); });
  std::ranges::copy(text, static_cast<std::uint8_t*>(pages));
  if (mprotect(pages, text.size(), PROT_READ | PROT_EXEC) != 0) return {};
  return [owner = std::move(owner)](const KernelCall& call) {
    return reinterpret_cast<bool (*)(const KernelCall*)>(owner.get())(&call);
  };
}

}  // namespace

std::string asmjit_version() {
  return std::to_string(ASMJIT_LIBRARY_VERSION >> 16) + "." + std::to_string(ASMJIT_LIBRARY_VERSION >> 8 & 0xff);
}

void allow_jit(bool allowed) { jit_allowed = allowed; }

Kernel jit_kernel(const Pass& pass, SampleType type) { return assembled(pass, type, arithmetic_of(type)); }

Kernel jit_kernel_for_positive_floats(const Pass& pass) {
  if (vectors() == Vectors::avx512) return {};
  return assembled(pass, SampleType::float32, {Id::kIdVpminud, Id::kIdVpmaxud, Arithmetic::nans_and_signs});
}

}  // namespace axmed
#else
namespace axmed {

std::string asmjit_version() { return ""; }
void allow_jit(bool /*allowed*/) {}
Kernel jit_kernel(const Pass& /*pass*/, SampleType /*type*/) { return {}; }
Kernel jit_kernel_for_positive_floats(const Pass& /*pass*/) { return {}; }

}  // namespace axmed
#endif
