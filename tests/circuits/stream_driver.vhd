-- The same as stream_driver.v, in VHDL-2008. The test uncomments the optional ports that a core has.
library ieee;
use ieee.std_logic_1164.all;
use std.textio.all;

entity driver is
  generic (WIDTH, BITS, FRAME_WIDTH, FRAME_HEIGHT, BEATS, IN_STALL, OUT_STALL : natural := 1);
end entity;

architecture test of driver is
  signal clk, resetn, s_valid, s_ready, m_valid, m_ready : std_logic := '0';
  signal beat : std_logic_vector(BITS+34 downto 0) := (others => '0');
  signal result : std_logic_vector(BITS+1 downto 0);
  signal faults : std_logic_vector(0 to 2) := "000";
begin
  dut : entity work.core generic map (WIDTH, FRAME_WIDTH, FRAME_HEIGHT) port map (
    --RUNTIME_SIZE frame_width => beat(BITS+33 downto BITS+18), frame_height => beat(BITS+17 downto BITS+2),
    --RUNTIME_THRESHOLD threshold => beat(WIDTH-1 downto 0),
    --BYPASS bypass => beat(0),
    --LINE_SYNC short_line => faults(0), long_line => faults(1), early_frame => faults(2),
    aclk => clk, aresetn => resetn, s_axis_tdata => beat(BITS-1 downto 0), s_axis_tvalid => s_valid,
    s_axis_tready => s_ready, s_axis_tuser => beat(BITS+1), s_axis_tlast => beat(BITS),
    m_axis_tdata => result(BITS-1 downto 0), m_axis_tvalid => m_valid, m_axis_tready => m_ready,
    m_axis_tuser => result(BITS+1), m_axis_tlast => result(BITS));

  process
    file given : text open read_mode is "in.txt";
    variable row : line;
    variable upcoming : std_logic_vector(beat'range);
    variable clock, idle, sent, seed : natural := 0;
    variable taken : boolean;
  begin
    readline(given, row);
    read(row, upcoming);
    while idle <= 300 loop
      wait for 5 ns;
      taken := s_valid = '1' and s_ready = '1';
      idle := idle + 1;
      if taken then
        write(output, "in " & integer'image(clock) & LF);
        sent := sent + 1;
        idle := 0;
        if sent < BEATS then
          readline(given, row);
          read(row, upcoming);
        end if;
      end if;
      if faults /= "000" then
        write(output, "fault " & to_string(faults) & LF);
      end if;
      if resetn = '0' then
        write(output, "reset" & LF);
      elsif m_valid = '1' and m_ready = '1' then
        write(output, "out " & integer'image(clock) & " " & to_string(result) & LF);
        idle := 0;
      end if;
      clk <= '1';
      wait for 5 ns;
      clk <= '0';
      clock := clock + 1;
      seed := (seed * 75 + 74) mod 65537;
      resetn <= '0' when taken and sent < BEATS and upcoming(BITS+34) = '1' else '1';
      if taken or s_valid = '0' then
        s_valid <= '1' when sent < BEATS and seed mod 100 >= IN_STALL else '0';
        beat <= upcoming when seed mod 100 >= IN_STALL else not upcoming;
      end if;
      m_ready <= '1' when seed / 100 mod 100 >= OUT_STALL else '0';
    end loop;
    wait;
  end process;
end architecture;
