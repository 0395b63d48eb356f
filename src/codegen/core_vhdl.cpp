/// Writes a video core's testbench in VHDL, which plays the video of frames.hpp.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include "codegen/frames.hpp"
#include "codegen/hardware.hpp"
#include "codegen/stimulus.hpp"

namespace axmed {
namespace {

/// Returns the declarations of the procedure `save`, which adds the pixels of an output beat to the picture, if the
/// video has one.
std::string saving_procedure(const Unit& unit, const TestVideo& video) {
  if (!video.picture)
    return "    procedure save is begin end procedure;  -- With an image, this writes the filtered image.";
  const auto& [file, heading, samples_in_line, bits, offset] = *video.picture;
  return fmt::format(R"(    file picture : text open write_mode is "{0}";
    variable row : line := new string'("{1} ");
    variable column : natural := 0;
    procedure save is
    begin
      if HANDSHAKE or beat(BITS) = '1' then
        for lane in natural range 0 to {2} - 1 loop
          write(row, (to_integer(unsigned(beat(lane*{4}+{5}-1 downto lane*{4}))) + {6}) mod 2**{5});
          writeline(picture, row);
          column := (column + 1) mod {3};
          exit when column = 0;
        end loop;
      end if;
    end procedure;)",
                     file, heading, unit.spec.selection.pixels * unit.spec.video.channels, samples_in_line,
                     unit.width(), bits, offset);
}

}  // namespace

std::string vhdl_core_bench(const Unit& unit, const std::string& /*header*/) {
  const TestVideo video = test_video(unit);
  Code code;
  code.append(unit.header("--", video_purpose));
  code.line(R"(library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;
use std.textio.all;

entity {0}_tb is
end entity {0}_tb;

architecture bench of {0}_tb is
  constant HANDSHAKE : boolean := {1};
  constant BITS : positive := {2};
  constant TOP : positive := {3};  -- A beat has BITS of data, and then flags up to bit TOP.
  constant GIVEN_BEATS : positive := {4};
  constant BEATS : positive := {5};
  constant SLOT : positive := {6};
  constant SLOTS : positive := {7};  -- The beats are kept so many to a word.
  subtype frame_setting is std_logic_vector({8} downto 0);
  type frame_settings is array (natural range <>) of frame_setting;
  type counts is array (0 to 2) of integer;
  type words is array (natural range <>) of bit_vector(SLOTS*SLOT-1 downto 0);)",
            unit.name(), !unit.spec.video.plain_timing, video.port_bits, video.beat_bits - 1, video.given.count,
            video.expected.count, video.slot_bits, video.beats_per_word, video.frames[0].size() - 1);
  for (const std::string& note : video.notes) code.line("  -- {}", note);
  code.line(R"(  constant settings : frame_settings := ("{}");)", fmt::join(video.frames, "\", \""));
  for (const auto& [name, beats] : {std::pair{"given", &video.given}, {"expected", &video.expected}}) {
    code.line("  constant {} : words := (\n    x\"{}\",\n    (SLOTS*SLOT-1 downto 0 => '0'));", name,
              fmt::join(beats->words, "\",\n    x\""));
  }
  std::vector<std::string> ports;
  ports.reserve(video.connections.size());
  for (const auto& [port, signal, low, bits] : video.connections)
    ports.push_back(fmt::format("{} => {}{}", port, signal,
                                !low        ? ""
                                : bits == 0 ? fmt::format("({})", *low)
                                            : fmt::format("({} downto {})", *low + bits - 1, *low)));
  code.line(R"(
  function beat_of(word : bit_vector(SLOTS*SLOT-1 downto 0); beat : natural) return std_logic_vector is
    constant first : natural := beat mod SLOTS * SLOT;
  begin  -- In two parts, or the widest beats would pass GHDL's limit for one variable.
    return to_stdlogicvector(word(first+TOP downto first+BITS)) & to_stdlogicvector(word(first+BITS-1 downto first));
  end function;

  function flag(condition : boolean) return std_logic is
  begin
    if condition then return '1'; else return '0'; end if;
  end function;

  signal clock, resetn, s_valid, m_ready, low : std_logic := '0';
  signal reset, s_ready, m_valid : std_logic := '1';
  signal offered, beat : std_logic_vector(TOP downto 0) := (others => '0');
  signal setting : frame_setting := (others => '0');
  signal faults : std_logic_vector(0 to 2) := "000";
begin
  dut : entity work.{0} generic map ({1} => {2}, {3} => {4}) port map (
    {5});

  process
    variable sent, frame, received, idle, errors, seed : natural := 0;
    variable taken, held : boolean := false;
    variable upcoming, last : std_logic_vector(TOP downto 0);
    variable due : counts := ({7});  -- The faults of each kind that are still to be flagged.

{9}

    procedure tick is
    begin
      clock <= '1';
      wait for 5 ns;
      clock <= '0';
    end procedure;
  begin
    wait for 5 ns;
    tick;
    reset <= '0';
    resetn <= '1';
    while received < BEATS and idle <= {6} loop
      seed := (seed * 75 + 74) mod 65537;
      if taken or s_valid = '0' then
        s_valid <= flag(sent < GIVEN_BEATS and (not HANDSHAKE or sent < GIVEN_BEATS / 2 or seed mod 3 /= 0));
      end if;
      m_ready <= flag(not HANDSHAKE or received < BEATS / 2 or seed / 3 mod 3 /= 0);
      upcoming := beat_of(given(sent / SLOTS), sent);
      offered <= upcoming;
      if upcoming(TOP) = '1' then setting <= settings(frame+1); else setting <= not settings(frame); end if;
      wait for 5 ns;

      idle := idle + 1;
      taken := s_valid = '1' and s_ready = '1';
      if taken then
        sent := sent + 1;
        frame := frame + boolean'pos(offered(TOP) = '1');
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
        save;
        received := received + 1;
        idle := 0;
      end if;
      tick;
    end loop;
    assert errors = 0 and received = BEATS
      report "FAIL: " & integer'image(errors) & " errors in " & integer'image(received) & " beats" severity failure;
    assert due = (0, 0, 0) report "FAIL: the faults that were flagged are not those that were sent" severity failure;
    report "PASS: {8} pixels";
    wait;
  end process;
end architecture bench;)",
            unit.name(), frame_parameter("WIDTH", unit.spec.video), video.largest.width,
            frame_parameter("HEIGHT", unit.spec.video), video.largest.height, fmt::join(ports, ",\n    "),
            longest_silence(unit), fmt::join(video.faults, ", "), video.pixels, saving_procedure(unit, video));
  return code.take();
}

}  // namespace axmed
