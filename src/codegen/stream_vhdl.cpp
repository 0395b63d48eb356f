/// The format `stream-vhdl`: the video core in VHDL, and its bench.
#include <fmt/format.h>

#include "codegen/frames.hpp"
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"

namespace axmed {
namespace {

std::string stream_vhdl_bench(const Unit& unit, const std::string& /*header*/) {
  const ExportParams& params = unit.params;
  const VideoSpec video_spec = unit.spec.video.value_or(VideoSpec{});
  const TestVideo video = test_video(unit);
  Code code;
  code.append(unit.header("--", video_purpose));
  code.line(R"(library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity {0}_tb is
end entity {0}_tb;

architecture bench of {0}_tb is
  constant PIXELS : positive := {1};
  constant BITS : positive := {2};
  constant BEATS : positive := {3};
  constant SLOT : positive := {4};
  constant SLOTS : positive := {5};  -- The beats are kept so many to a word.
  type sizes is array (natural range <>) of positive;
  type words is array (natural range <>) of bit_vector(SLOTS*SLOT-1 downto 0);)",
            params.name, params.pixels, video.port_bits, video.beats, video.slot_bits, video.beats_per_word);
  for (const std::string& note : video.notes) code.line("  -- {}", note);
  std::vector<int> widths;
  std::vector<int> heights;
  for (const auto [width, height] : video.frames) {
    widths.push_back(width);
    heights.push_back(height);
  }
  code.line("  constant widths : sizes := ({}, 1);", fmt::join(widths, ", "));
  code.line("  constant heights : sizes := ({}, 1);", fmt::join(heights, ", "));
  if (params.runtime_threshold) {
    code.line(R"(  type values is array (natural range <>) of std_logic_vector({0} downto 0);
  constant thresholds : values := ("{1}", ({0} downto 0 => '0'));
  signal threshold : std_logic_vector({0} downto 0) := (others => '0');)",
              params.width - 1, fmt::join(video.thresholds, "\", \""));
  }
  for (const auto& [name, words] : {std::pair{"given", &video.given}, {"expected", &video.expected}}) {
    code.line("  constant {} : words := (\n    x\"{}\",\n    (SLOTS*SLOT-1 downto 0 => '0'));", name,
              fmt::join(*words, "\",\n    x\""));
  }
  code.line(R"(
  function beat_of(word : bit_vector(SLOTS*SLOT-1 downto 0); beat : natural) return std_logic_vector is
  begin
    return to_stdlogicvector(word(beat mod SLOTS * SLOT + BITS-1 downto beat mod SLOTS * SLOT));
  end function;

  function flag(condition : boolean) return std_logic is
  begin
    if condition then return '1'; else return '0'; end if;
  end function;

  signal aclk, aresetn, s_valid, s_ready, s_user, s_last, m_valid, m_ready, m_user, m_last : std_logic := '0';
  signal s_data, m_data : std_logic_vector(BITS-1 downto 0) := (others => '0');
  signal width, height : std_logic_vector(15 downto 0) := (others => '0');
begin
  dut : entity work.{0} generic map (WIDTH => {1}, {2} => {3}, {4} => {5})
    port map (aclk => aclk, aresetn => aresetn,{6}{8}
      s_axis_tdata => s_data, s_axis_tvalid => s_valid, s_axis_tready => s_ready, s_axis_tuser => s_user,
      s_axis_tlast => s_last, m_axis_tdata => m_data, m_axis_tvalid => m_valid, m_axis_tready => m_ready,
      m_axis_tuser => m_user, m_axis_tlast => m_last);

  process
    variable sent, in_frame, in_pixel, received, out_frame, out_pixel, idle, errors, seed : natural := 0;
    variable taken, held : boolean := false;
    variable beat, last : std_logic_vector(BITS+1 downto 0);

    procedure tick is
    begin
      aclk <= '1';
      wait for 5 ns;
      aclk <= '0';
    end procedure;

    procedure count(total, frame, pixel : inout natural) is
    begin
      total := total + 1;
      pixel := (pixel + PIXELS) mod (widths(frame) * heights(frame));
      if pixel = 0 then frame := frame + 1; end if;
      idle := 0;
    end procedure;
  begin
    wait for 5 ns;
    tick;
    aresetn <= '1';
    while received < BEATS and idle <= {7} loop
      seed := (seed * 75 + 74) mod 65537;
      if taken or s_valid = '0' then s_valid <= flag(sent < BEATS and (sent < BEATS / 2 or seed mod 3 /= 0)); end if;
      m_ready <= flag(received < BEATS / 2 or seed / 3 mod 3 /= 0);
      s_data <= beat_of(given(sent / SLOTS), sent);
      s_user <= flag(in_pixel = 0);
      s_last <= flag((in_pixel + PIXELS) mod widths(in_frame) = 0);
      width <= std_logic_vector(to_unsigned(widths(in_frame) mod 65536, 16));
      height <= std_logic_vector(to_unsigned(heights(in_frame) mod 65536, 16));{9}
      wait for 5 ns;

      idle := idle + 1;
      taken := s_valid = '1' and s_ready = '1';
      if taken then count(sent, in_frame, in_pixel); end if;
      beat := m_user & m_last & m_data;
      if held and (m_valid /= '1' or beat /= last) then
        report "the output changed during a stall" severity error;
        errors := errors + 1;
      end if;
      held := m_valid = '1' and m_ready = '0';
      last := beat;
      if m_valid = '1' and m_ready = '1' then
        if beat /= flag(out_pixel = 0) & flag((out_pixel + PIXELS) mod widths(out_frame) = 0) &
                   beat_of(expected(received / SLOTS), received) then
          assert errors >= 20 report "frame " & integer'image(out_frame) & ", pixel " & integer'image(out_pixel) &
                                     ": wrong output" severity error;
          errors := errors + 1;
        end if;
        count(received, out_frame, out_pixel);
      end if;
      tick;
    end loop;
    assert errors = 0 and received = BEATS
      report "FAIL: " & integer'image(errors) & " errors in " & integer'image(received) & " beats" severity failure;
    report "PASS: " & integer'image(received * PIXELS) & " pixels";
    wait;
  end process;
end architecture bench;)",
            params.name, params.width, frame_parameter("WIDTH", video_spec), video.largest.width,
            frame_parameter("HEIGHT", video_spec), video.largest.height,
            params.runtime_size ? " frame_width => width, frame_height => height," : "", longest_silence(unit),
            params.runtime_threshold ? " threshold => threshold," : "",
            params.runtime_threshold ? "\n      threshold <= thresholds(in_frame) xor (threshold'range => "
                                       "flag(in_pixel /= 0));  -- Right only at first."
                                     : "");
  return code.take();
}

}  // namespace

extern const FormatInfo stream_vhdl_format{.name = "stream-vhdl",
                                           .kind = FormatInfo::core,
                                           .language = &vhdl_language,
                                           .write = write_hardware,
                                           .bench = stream_vhdl_bench};

}  // namespace axmed
