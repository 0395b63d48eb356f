-- A case with others, on an array of integers, under an enable.
package lists is
  type list is array (0 to 2) of integer range 0 to 255;
end package;

library ieee;
use ieee.std_logic_1164.all;
use work.lists.all;

entity selected is
  port (clk, enable : in std_logic; x : in list; y : out integer range 0 to 255);
end entity;

architecture rtl of selected is
  signal order : std_logic_vector(2 downto 0);
begin
  order(2) <= '1' when x(0) < x(1) else '0';
  order(1) <= '1' when x(1) < x(2) else '0';
  order(0) <= '1' when x(0) < x(2) else '0';
  process (clk)
  begin
    if rising_edge(clk) and enable = '1' then
      case order is
        when "111" | "000" => y <= x(1);
        when "101" | "010" => y <= x(2);
        when others => y <= x(0);
      end case;
    end if;
  end process;
end architecture;
