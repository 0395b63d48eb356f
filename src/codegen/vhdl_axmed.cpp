/// The format `vhdl-axmed`: a VHDL datapath inside a wrapper that has the interface of the AxMED authors' library, so
/// that the file can replace one of theirs.
#include "codegen/hardware.hpp"

namespace axmed {
namespace {

std::string write_vhdl_axmed(const Unit& unit) {
  constexpr std::string_view libraries = "\nlibrary ieee;\nuse ieee.std_logic_1164.all;\n";
  Code code;
  code.append(write_hardware(unit));
  if (unit.spec.package) {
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
            libraries, unit.name(), unit.width(), unit.network.inputs() - 1, unit.network.inputs(),
            unit.hardware.top->name());
  return code.take();
}

std::string vhdl_axmed_bench(const Unit& unit, const std::string& /*header*/) {
  const std::string instance = fmt::format(R"(  rows : for i in kernel'range(1) generate
    bits : for j in kernel'range(2) generate
      kernel(i, j) <= in_data(i*WIDTH + j);
    end generate bits;
  end generate rows;

  dut : entity work.{} generic map (DATA_WIDTH => WIDTH)
    port map (RESET => rst, CLK => clk, sig_in => kernel, sig_out_med => out_data);)",
                                           unit.name());
  return vhdl_bench_around(
      unit, {instance, "use work.filter_pack.all;\n",
             fmt::format("  signal kernel : tkernel(0 to {}, WIDTH-1 downto 0) := (others => (others => '0'));\n",
                         unit.circuit.inputs - 1)});
}

}  // namespace

extern const FormatInfo vhdl_axmed_format{.name = "vhdl-axmed",
                                          .kind = FormatInfo::adapter,
                                          .language = &vhdl_language,
                                          .write = write_vhdl_axmed,
                                          .bench = vhdl_axmed_bench};

}  // namespace axmed
