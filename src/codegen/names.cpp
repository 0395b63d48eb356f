#include "codegen/names.hpp"

#include <algorithm>
#include <array>

#include "codegen/unit.hpp"
#include "support/source.hpp"

namespace axmed {
namespace {

/// With SystemVerilog's, since many tools read .v files as that.
constexpr std::string_view verilog_keywords =
    " accept_on alias always always_comb always_ff always_latch and assert assign assume automatic before begin bind "
    "bins binsof bit bool break buf bufif0 bufif1 byte case casex casez cell chandle checker class clocking cmos "
    "config "
    "const constraint context continue cover covergroup coverpoint cross deassign default defparam design disable dist "
    "do edge else end endcase endchecker endclass endclocking endconfig endfunction endgenerate endgroup endinterface "
    "endmodule endpackage endprimitive endprogram endproperty endsequence endspecify endtable endtask enum event "
    "eventually expect export extends extern final first_match for force foreach forever fork forkjoin function "
    "generate genvar global highz0 highz1 if iff ifnone ignore_bins illegal_bins implements implies import incdir "
    "include initial inout input inside instance int integer interconnect interface intersect join join_any join_none "
    "large let liblist library local localparam logic longint macromodule mailbox matches medium modport module nand "
    "negedge nettype new nexttime nmos nor noshowcancelled not notif0 notif1 null or output package packed parameter "
    "pmos posedge primitive priority process program property protected pull0 pull1 pulldown pullup "
    "pulsestyle_ondetect pulsestyle_onevent pure rand randc randcase randsequence rcmos real realtime ref reg "
    "reject_on release repeat restrict return rnmos rpmos rtran rtranif0 rtranif1 s_always s_eventually s_nexttime "
    "s_until s_until_with scalared semaphore sequence shortint shortreal showcancelled signed small soft solve specify "
    "specparam static std string strong strong0 strong1 struct super supply0 supply1 sync_accept_on sync_reject_on "
    "table tagged task this throughout time timeprecision timeunit tran tranif0 tranif1 tri tri0 tri1 triand trior "
    "trireg type typedef union unique unique0 unsigned until until_with untyped use uwire var vectored virtual void "
    "wait wait_order wand weak weak0 weak1 while wildcard wire with within wone wor wreal xnor xor ";

/// With the library names that an entity of the same name would hide.
constexpr std::string_view vhdl_keywords =
    " abs access after alias all and architecture array assert assume assume_guarantee attribute begin block body "
    "buffer bus case component configuration constant context cover default disconnect downto else elsif end entity "
    "exit fairness file for force function generate generic group guarded if impure in inertial inherit inout is label "
    "library linkage literal loop map mod nand new next nor not null of on open or others out package parameter port "
    "postponed private procedure process property protected pure range record register reject release rem report "
    "restrict restrict_guarantee return rol ror select sequence severity shared signal sla sll sra srl strong subtype "
    "then to transport type unaffected units until use variable view vmode vpkg vprop vunit wait when while with xnor "
    "xor boolean integer ieee natural numeric_std positive rising_edge signed std std_logic std_logic_1164 "
    "std_logic_vector "
    "to_integer to_unsigned unsigned work filter_pack tkernel word rtl data_width reset sig_in sig_out_med value_of ";

constexpr std::string_view c_keywords =
    " alignas alignof and and_eq asm auto bitand bitor bool break case catch char class co_await co_return co_yield "
    "compl concept const const_cast consteval constexpr constinit continue decltype default delete do double "
    "dynamic_cast else enum explicit export extern false float for friend goto if inline int long main mutable "
    "namespace new noexcept not not_eq nullptr operator or or_eq private protected public register reinterpret_cast "
    "requires restrict return short signed sizeof static static_assert static_cast std struct switch template this "
    "thread_local throw true try typedef typeid typename typeof typeof_unqual union unsigned using virtual void "
    "volatile while xor xor_eq NULL offsetof in out rows count i "
    // What compilers define, or call of their own accord.
    "unix linux i386 mips sparc printf puts putchar memcpy memmove memset ";

constexpr std::string_view port_names =
    " clk ce rst in_data out_data in_valid out_valid valid_line unused width WIDTH aclk aresetn ";

bool listed(std::string_view list, const std::string& name) {
  return list.find(" " + name + " ") != std::string_view::npos;
}

bool is_letter(char c) { return (c >= 'a' && c <= 'z') || (c >= 'A' && c <= 'Z'); }

/// An output file of such a name gives the module its default name. Scripts rely on that, so the list stays as it is.
bool is_stream_signal(const std::string& name) {
  constexpr std::string_view names =
      " ROWS BELOW LAST_X LAST_Y FINAL_Y X_BITS Y_BITS RIGHT COLUMN FULL CLOSED FRAME_WIDTH FRAME_HEIGHT spare "
      "spare_valid "
      "advance receiving flushing next_x next_y repeats open start step x y line_ends input_ends frame_ends column "
      "lines "
      "fetched above newest gathered prepared window takes early closing moves result result_valid result_flags "
      "result_flags_line pushed arrives closed push free unused_flush column_nodes window_nodes ";
  return listed(names, name) || name.starts_with("s_axis_") || name.starts_with("m_axis_") ||
         (name.size() > 2 && name[1] == '_' && listed(" a b c d w ", name.substr(0, 1)) &&
          listed(" valid flush pixel x y repeat shown first_line top opens follows last first flags flags_line ",
                 name.substr(2)));
}

/// The macros of <stdint.h>, such as INT8_MAX and UINT64_C.
bool is_limit_macro(const std::string& name) {
  const auto starts = [&](const char* start) { return name.starts_with(start); };
  const auto ends = [&](const char* end) { return name.ends_with(end); };
  return std::ranges::any_of(std::array{"INT", "UINT", "SIZE_", "PTRDIFF_", "WCHAR_", "WINT_", "SIG_ATOMIC_"},
                             starts) &&
         std::ranges::any_of(std::array{"_MIN", "_MAX", "_C", "_WIDTH"}, ends);
}

/// Like min_3, swap_0 or in_2_d1.
bool is_signal_name(std::string_view name) {
  const std::size_t cut = name.find('_');
  if (cut == std::string_view::npos || !listed(" in min max swap row ", std::string(name.substr(0, cut)))) return false;
  return cut + 1 < name.size() && is_digit(name[cut + 1]) &&
         name.find_first_not_of("0123456789_d", cut) == std::string_view::npos;
}

}  // namespace

std::optional<std::string> name_fault(const std::string& name, ExportFormat format) {
  constexpr std::size_t longest = 100;
  const bool word = std::ranges::all_of(name, [](char c) { return is_letter(c) || is_digit(c) || c == '_'; });
  if (name.empty() || name.size() > longest || !is_letter(name[0]) || !word) {
    return "a name is a letter and then letters, digits and underscores, up to 100 in all";
  }
  if (format == ExportFormat::svg || format == ExportFormat::dot) return std::nullopt;

  std::string spelt = name;
  std::string_view keywords = format == ExportFormat::c ? c_keywords : verilog_keywords;
  if (is_vhdl(format)) {
    if (name.back() == '_' || name.find("__") != std::string::npos)
      return "in VHDL an underscore must stand between two other characters";
    spelt = lower_case(name);
    keywords = vhdl_keywords;
  }
  if (listed(keywords, spelt) || (format == ExportFormat::c && (name.ends_with("_t") || is_limit_macro(name)))) {
    return "it is a keyword, or is reserved in the language or in the generated code";
  }
  if (is_signal_name(spelt) || (format != ExportFormat::c && listed(port_names, spelt)) ||
      (is_core(format) && is_stream_signal(spelt))) {
    return "the generated code has a signal of that name";
  }
  return std::nullopt;
}

std::optional<std::string> port_fault(const std::string& name, ExportFormat format,
                                      const std::vector<std::string>& ports) {
  const auto same = [&](const std::string& port) {
    return is_vhdl(format) ? lower_case(port) == lower_case(name) : port == name;
  };
  if (std::ranges::none_of(ports, same)) return std::nullopt;
  return "the generated code has a port or a parameter of that name";
}

}  // namespace axmed
