/// The datapath in VHDL that is valid as 93 and as 2008, with our ports or with those of the AxMED library.
#include <fmt/format.h>

#include "codegen/unit.hpp"

namespace axmed {
namespace {

constexpr std::string_view libraries = "library ieee;\nuse ieee.std_logic_1164.all;\n";

class VhdlWriter {
 public:
  explicit VhdlWriter(const Unit& unit)
      : unit_(unit),
        circuit_(unit.circuit),
        params_(unit.params),
        axmed_(params_.format == ExportFormat::vhdl_axmed),
        type_(params_.is_signed ? "signed" : "unsigned") {}

  std::string write() {
    code_.append(unit_.header("--", unit_.timing()));
    axmed_ ? axmed_entity() : entity();
    code_.line("architecture rtl of {} is", params_.name);
    declarations();
    code_.line("begin");
    logic();
    registers();
    code_.line("\n  {} <= std_logic_vector({});", axmed_ ? "sig_out_med" : "out_data",
               name_of(circuit_, circuit_.outputs[0]));
    if (params_.valid)
      code_.line("  out_valid <= {};", flags() ? fmt::format("valid_line({})", circuit_.latency) : "in_valid");
    code_.line("end architecture rtl;");
    return code_.take();
  }

 private:
  [[nodiscard]] bool flags() const { return params_.valid && circuit_.latency > 0; }

  void entity() {
    code_.line("{}use ieee.numeric_std.all;\n", libraries);
    code_.line("entity {} is\n  generic (WIDTH : positive := {});\n  port (", params_.name, params_.width);
    code_.line("    clk       : in  std_logic;");
    if (params_.valid) code_.line("    rst       : in  std_logic;  -- Synchronous; clears only the valid flags.");
    if (params_.clock_enable) code_.line("    ce        : in  std_logic;  -- While it is low, everything holds.");
    if (params_.valid) code_.line("    in_valid  : in  std_logic;");
    code_.line("    in_data   : in  std_logic_vector({}*WIDTH-1 downto 0);  -- Value i, {}, starts at bit i*WIDTH.",
               circuit_.inputs, type_);
    if (params_.valid) code_.line("    out_valid : out std_logic;");
    code_.line("    out_data  : out std_logic_vector(WIDTH-1 downto 0)\n  );\nend entity {};\n", params_.name);
  }

  void axmed_entity() {
    if (params_.package) {
      code_.line("{}\npackage filter_pack is", libraries);
      code_.line(
          "  type tkernel is array (natural range <>, natural range <>) of std_logic;\nend package filter_pack;\n");
    }
    code_.line("{}use ieee.numeric_std.all;\nuse work.filter_pack.all;\n", libraries);
    code_.line("entity {} is\n  generic (DATA_WIDTH : integer := {});\n  port (", params_.name, params_.width);
    code_.line("    RESET       : in  std_logic;  -- Not needed: the pipeline refills by itself.");
    code_.line("    CLK         : in  std_logic;");
    code_.line("    sig_in      : in  tkernel(0 to {}, DATA_WIDTH-1 downto 0);", circuit_.inputs - 1);
    code_.line("    sig_out_med : out std_logic_vector(DATA_WIDTH-1 downto 0)\n  );\nend entity {};\n", params_.name);
  }

  void declarations() {
    code_.line("  subtype word is {}({}-1 downto 0);\n", type_, axmed_ ? "DATA_WIDTH" : "WIDTH");
    if (axmed_) {
      code_.append(R"(  function value_of(kernel : tkernel; index : natural) return word is
    variable value : word;
  begin
    for position in word'range loop
      value(position) := kernel(index, position);
    end loop;
    return value;
  end function value_of;

)");
    }
    for (Signal signal = 0; signal < std::ssize(circuit_.used); ++signal) {
      const int made = signal - circuit_.inputs;
      if (made >= 0 && made % 2 == 0) code_.line("  signal swap_{} : boolean;", made / 2);
      if (!circuit_.used[signal]) continue;
      std::vector<std::string> chain;
      for (int delay = 0; delay <= circuit_.registers[signal]; ++delay)
        chain.push_back(name_of(circuit_, {signal, delay}));
      code_.line("  signal {} : word := (others => '0');", fmt::join(chain, ", "));
    }
    if (flags()) code_.line("  signal valid_line : std_logic_vector(1 to {}) := (others => '0');", circuit_.latency);
  }

  void logic() {
    for (int i = 0; i < circuit_.inputs; ++i) {
      if (!circuit_.used[i]) continue;
      const std::string value = axmed_ ? fmt::format("value_of(sig_in, {})", i)
                                       : fmt::format("{}(in_data({}*WIDTH-1 downto {}*WIDTH))", type_, i + 1, i);
      code_.line("  {} <= {};", name_of(circuit_, {i}), value);
    }
    for (int i = 0; i < std::ssize(circuit_.cells); ++i) {
      const Cell& cell = circuit_.cells[i];
      if (i == 0 || cell.level != circuit_.cells[i - 1].level) code_.line("\n  -- Level {}", cell.level);
      const std::string a = name_of(circuit_, cell.a);
      const std::string b = name_of(circuit_, cell.b);
      code_.line("  swap_{} <= {} < {};", i, b, a);
      const Signal low = circuit_.inputs + 2 * i;
      if (circuit_.used[low]) code_.line("  {} <= {} when swap_{} else {};", name_of(circuit_, {low}), b, i, a);
      if (circuit_.used[low + 1]) code_.line("  {} <= {} when swap_{} else {};", name_of(circuit_, {low + 1}), a, i, b);
    }
  }

  void registers() {
    const std::string_view indent = params_.clock_enable ? "        " : "      ";
    Code moves;
    for (Signal signal = 0; signal < std::ssize(circuit_.used); ++signal) {
      for (int delay = 1; delay <= circuit_.registers[signal]; ++delay) {
        moves.line("{}{} <= {};", indent, name_of(circuit_, {signal, delay}), name_of(circuit_, {signal, delay - 1}));
      }
    }
    if (flags()) {
      moves.line("{}valid_line{};", indent,
                 circuit_.latency == 1 ? "(1) <= in_valid"
                                       : fmt::format(" <= in_valid & valid_line(1 to {})", circuit_.latency - 1));
    }
    const std::string body = moves.take();
    if (body.empty()) return;
    code_.line("\n  process ({0})\n  begin\n    if rising_edge({0}) then", axmed_ ? "CLK" : "clk");
    code_.append(params_.clock_enable ? fmt::format("      if ce = '1' then\n{}      end if;\n", body) : body);
    if (flags()) code_.line("      if rst = '1' then\n        valid_line <= (others => '0');\n      end if;");
    code_.line("    end if;\n  end process;");
  }

  const Unit& unit_;
  const Schedule& circuit_;
  const ExportParams& params_;
  bool axmed_;
  std::string_view type_;
  Code code_;
};

}  // namespace

std::string emit_vhdl(const Unit& unit) { return VhdlWriter(unit).write(); }

}  // namespace axmed
