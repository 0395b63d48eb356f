/// A circuit as a file: its header, and what the printers make of it.
#include "codegen/unit.hpp"
#include "rtl/printers.hpp"

namespace axmed {
namespace {

std::string_view describe(Border border) {
  switch (border) {
    case Border::replicate:
      return "Borders are replicated.";
    case Border::reflect:
      return "Borders are reflected, with the edge repeated.";
    case Border::mirror:
      return "Borders are mirrored.";
    case Border::constant:
      return "Borders are constant.";
    case Border::copy:
    case Border::wrap:
      break;
  }
  return "A pixel whose window leaves the frame passes unchanged.";
}

std::string core_timing(const Unit& unit) {
  const ExportParams& params = unit.params;
  const Window window = unit.network.sliding()->window;
  const int below = (window.height - 1) / 2;
  std::string text =
      fmt::format("It takes {} a clock", params.pixels == 1 ? "a pixel" : fmt::format("{} pixels", params.pixels));
  if (params.channels > 1) text += fmt::format(", of {} channels that are filtered alone", params.channels);
  if (params.line_gap && window.width > 1)
    text += fmt::format(", and pauses for {} clocks in each line", window.width - 1);
  return text + fmt::format(
                    ". After a frame it pauses for {} line{}, while the last lines come out. Latency: those lines and "
                    "{} clocks. "
                    "{} A frame starts at tuser and has the size that {}, which must be at least {}x{}{}; an early "
                    "tuser abandons "
                    "the frame under way, and pixels outside a frame are dropped.",
                    below, below == 1 ? "" : "s", unit.latency(), describe(params.border),
                    params.runtime_size ? "frame_width and frame_height have then, up to the parameters'"
                                        : "the parameters give",
                    window.width, window.height,
                    params.pixels == 1 ? "" : fmt::format(", with a width that is a multiple of {}", params.pixels));
}

std::string datapath_timing(const Unit& unit) {
  const char* clocks = unit.params.clock_enable ? "enabled clock" : "clock";
  std::string text = unit.latency() == 0
                         ? "Latency: 0 clocks; no register lies between the newest input and the output."
                         : fmt::format("Latency: {} {}{}, with a new input on each.", unit.latency(), clocks,
                                       unit.latency() == 1 ? "" : "s");
  if (unit.network.sliding() != nullptr) {
    text += " An input is one column, top row first; the output is for the window that ends with it.";
  }
  return text;
}

/// The interface of the AxMED authors' library, around a datapath of ours.
std::string axmed_entity(const Unit& unit) {
  const ExportParams& params = unit.params;
  constexpr std::string_view libraries = "\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n";
  Code code;
  if (params.package) {
    code.line("{}\npackage filter_pack is", libraries);
    code.line("  type tkernel is array (natural range <>, natural range <>) of std_logic;\nend package filter_pack;");
  }
  code.line(R"({0}use work.filter_pack.all;

entity {1} is
  generic (DATA_WIDTH : integer := {2});
  port (
    RESET       : in  std_logic;  -- Not needed: the pipeline refills by itself.
    CLK         : in  std_logic;
    sig_in      : in  tkernel(0 to {3}, DATA_WIDTH-1 downto 0);
    sig_out_med : out std_logic_vector(DATA_WIDTH-1 downto 0)
  );
end entity {1};

architecture rtl of {1} is
  signal in_data : std_logic_vector({4}*DATA_WIDTH-1 downto 0) := (others => '0');
begin
  each_input : for input_index in 0 to {3} generate
    each_bit : for bit_index in 0 to DATA_WIDTH-1 generate
      in_data(input_index*DATA_WIDTH + bit_index) <= sig_in(input_index, bit_index);
    end generate each_bit;
  end generate each_input;

  the_datapath : entity work.{5} generic map (WIDTH => DATA_WIDTH)
    port map (clk => CLK, in_data => in_data, out_data => sig_out_med);
end architecture rtl;)",
            libraries, params.name, params.width, unit.network.inputs() - 1, unit.network.inputs(),
            unit.hardware.top->name());
  return code.take();
}

}  // namespace

std::string emit_hardware(const Unit& unit) {
  const ExportFormat format = unit.params.format;
  const std::string timing = is_core(format) ? core_timing(unit) : datapath_timing(unit);
  if (!is_vhdl(format)) return unit.header("//", timing) + rtl::print_verilog(*unit.hardware.top);
  return unit.header("--", timing) + rtl::print_vhdl(*unit.hardware.top) +
         (format == ExportFormat::vhdl_axmed ? axmed_entity(unit) : "");
}

}  // namespace axmed
