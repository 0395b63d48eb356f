/// The format `stream-vhdl`: the AXI4-Stream video core in VHDL, and its testbench, which plays the video of
/// frames.hpp.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "codegen/frames.hpp"
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"

namespace axmed {
namespace {

std::string stream_vhdl_bench(const Unit& unit, const std::string& /*header*/) {
  const TestVideo video = test_video(unit);
  Code code;
  code.append(unit.header("--", video_purpose));
  code.line(R"(library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity {0}_tb is
end entity {0}_tb;

architecture bench of {0}_tb is
  constant BITS : positive := {1};
  constant GIVEN_BEATS : positive := {2};
  constant BEATS : positive := {3};
  constant SLOT : positive := {4};
  constant SLOTS : positive := {5};  -- The beats are kept so many to a word, each with tuser and tlast on top.
  subtype frame_setting is std_logic_vector({6} downto 0);
  type frame_settings is array (natural range <>) of frame_setting;
  type counts is array (0 to 2) of integer;
  type words is array (natural range <>) of bit_vector(SLOTS*SLOT-1 downto 0);)",
            unit.name(), video.port_bits, video.given.count, video.expected.count, video.slot_bits,
            video.beats_per_word, video.frames[0].size() - 1);
  for (const std::string& note : video.notes) code.line("  -- {}", note);
  code.line(R"(  constant settings : frame_settings := ("{}", (others => '0'));)", fmt::join(video.frames, "\", \""));
  for (const auto& [name, beats] : {std::pair{"given", &video.given}, {"expected", &video.expected}}) {
    code.line("  constant {} : words := (\n    x\"{}\",\n    (SLOTS*SLOT-1 downto 0 => '0'));", name,
              fmt::join(beats->words, "\",\n    x\""));
  }
  std::string ports;
  std::vector<int> due(3);
  for (const auto& [port, low, bits] : video.settings)
    ports += fmt::format("\n      {} => setting({}{}),", port,
                         bits > 0 ? fmt::format("{} downto ", low + bits - 1) : "", low);
  for (std::size_t i = 0; i < video.faults.size(); ++i) {
    ports += fmt::format("\n      {} => faults({}),", video.faults[i].first, i);
    due[i] = video.faults[i].second;
  }
  code.line(R"(
  function beat_of(word : bit_vector(SLOTS*SLOT-1 downto 0); beat : natural) return std_logic_vector is
    constant low : natural := beat mod SLOTS * SLOT;
  begin  -- In two parts, or the widest beats would pass GHDL's limit for one variable.
    return to_stdlogicvector(word(low+BITS+1 downto low+BITS)) & to_stdlogicvector(word(low+BITS-1 downto low));
  end function;

  function flag(condition : boolean) return std_logic is
  begin
    if condition then return '1'; else return '0'; end if;
  end function;

  signal aclk, aresetn, s_valid, s_ready, m_valid, m_ready : std_logic := '0';
  signal offered, beat : std_logic_vector(BITS+1 downto 0) := (others => '0');
  signal setting : frame_setting := (others => '0');
  signal faults : std_logic_vector(0 to 2) := "000";
begin
  dut : entity work.{0} generic map (WIDTH => {1}, {2} => {3}, {4} => {5})
    port map (aclk => aclk, aresetn => aresetn,{6}
      s_axis_tdata => offered(BITS-1 downto 0), s_axis_tvalid => s_valid, s_axis_tready => s_ready,
      s_axis_tuser => offered(BITS+1), s_axis_tlast => offered(BITS), m_axis_tdata => beat(BITS-1 downto 0),
      m_axis_tvalid => m_valid, m_axis_tready => m_ready, m_axis_tuser => beat(BITS+1), m_axis_tlast => beat(BITS));

  process
    variable sent, frame, received, idle, errors, seed : natural := 0;
    variable taken, held : boolean := false;
    variable upcoming, last : std_logic_vector(BITS+1 downto 0);
    variable due : counts := ({8});  -- The faults of each kind that are still to be flagged.

    procedure tick is
    begin
      aclk <= '1';
      wait for 5 ns;
      aclk <= '0';
    end procedure;
  begin
    wait for 5 ns;
    tick;
    aresetn <= '1';
    while received < BEATS and idle <= {7} loop
      seed := (seed * 75 + 74) mod 65537;
      if taken or s_valid = '0' then
        s_valid <= flag(sent < GIVEN_BEATS and (sent < GIVEN_BEATS / 2 or seed mod 3 /= 0));
      end if;
      m_ready <= flag(received < BEATS / 2 or seed / 3 mod 3 /= 0);
      upcoming := beat_of(given(sent / SLOTS), sent);
      offered <= upcoming;
      if upcoming(BITS+1) = '1' then setting <= settings(frame); else setting <= not settings(frame-1); end if;
      wait for 5 ns;

      idle := idle + 1;
      taken := s_valid = '1' and s_ready = '1';
      if taken then
        sent := sent + 1;
        frame := frame + boolean'pos(offered(BITS+1) = '1');
        idle := 0;
      end if;
      for kind in due'range loop
        due(kind) := due(kind) - boolean'pos(faults(kind) /= '0');
      end loop;
      if held and (m_valid /= '1' or beat /= last) then
        report "the output changed during a stall" severity error;
        errors := errors + 1;
      end if;
      held := m_valid = '1' and m_ready = '0';
      last := beat;
      if m_valid = '1' and m_ready = '1' then
        if beat /= beat_of(expected(received / SLOTS), received) then
          assert errors >= 20 report "beat " & integer'image(received) & ": wrong output" severity error;
          errors := errors + 1;
        end if;
        received := received + 1;
        idle := 0;
      end if;
      tick;
    end loop;
    assert errors = 0 and received = BEATS
      report "FAIL: " & integer'image(errors) & " errors in " & integer'image(received) & " beats" severity failure;
    assert due = (0, 0, 0) report "FAIL: the faults that were flagged are not those that were sent" severity failure;
    report "PASS: {9} pixels";
    wait;
  end process;
end architecture bench;)",
            unit.name(), unit.width(), frame_parameter("WIDTH", unit.spec.video), video.largest.width,
            frame_parameter("HEIGHT", unit.spec.video), video.largest.height, ports, longest_silence(unit),
            fmt::join(due, ", "), video.pixels);
  return code.take();
}

}  // namespace

extern const FormatInfo stream_vhdl_format{.name = "stream-vhdl",
                                           .kind = FormatInfo::core,
                                           .language = &vhdl_language,
                                           .write = write_hardware,
                                           .bench = stream_vhdl_bench};

}  // namespace axmed
