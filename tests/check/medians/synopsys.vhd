-- Conditional assignments on the older libraries.
library ieee;
use ieee.std_logic_1164.all;
use ieee.std_logic_unsigned.all;

entity middle is
  port (a, b, c : in std_logic_vector(7 downto 0); y : out std_logic_vector(7 downto 0));
end entity;

architecture rtl of middle is
begin
  y <= a when (b <= a and a <= c) or (c <= a and a <= b) else
       b when (a <= b and b <= c) or (c <= b and b <= a) else c;
end architecture;
