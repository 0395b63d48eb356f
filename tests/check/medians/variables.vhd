-- A sort in a process, with variables, on signed values.
library ieee;
use ieee.std_logic_1164.all;
use ieee.numeric_std.all;

entity Sorter is
  generic (BITS : positive := 8);
  port (Clk, Reset : in std_logic; A, B, C, D, E : in signed(BITS-1 downto 0); Median : out signed(BITS-1 downto 0));
end entity;

architecture rtl of Sorter is
  type list is array (0 to 4) of signed(BITS-1 downto 0);
begin
  process (Clk, Reset)
    variable s : list;
    variable t : signed(BITS-1 downto 0);
  begin
    if Reset = '1' then
      Median <= (others => '0');
    elsif rising_edge(Clk) then
      s := (A, B, C, D, E);
      for i in 0 to 3 loop
        for j in 0 to 3 - i loop
          if s(j) > s(j + 1) then t := s(j); s(j) := s(j + 1); s(j + 1) := t; end if;
        end loop;
      end loop;
      Median <= s(2);
    end if;
  end process;
end architecture;
