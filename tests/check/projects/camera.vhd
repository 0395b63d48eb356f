-- The median of a column, behind a vendor's line delay, and with names that are keywords in Verilog.
library ieee; use ieee.std_logic_1164.all, ieee.numeric_std.all;
entity camera is
  port (clk : in std_logic; input : in signed(7 downto 0); output : out signed(7 downto 0));
end;
architecture a of camera is
  component line_delay port (clk : in std_logic; d : in signed(7 downto 0); q : out signed(7 downto 0)); end component;
  signal up1, up2, late, reg, wire : signed(7 downto 0);
begin
  d1 : line_delay port map (clk, input, up1);
  d2 : line_delay port map (clk, up1, up2);
  process (clk) begin
    if rising_edge(clk) then
      if input < up1 then reg <= input; wire <= up1; else reg <= up1; wire <= input; end if;
      late <= up2;
      if late < reg then output <= reg; elsif late > wire then output <= wire; else output <= late; end if;
    end if;
  end process;
end;
