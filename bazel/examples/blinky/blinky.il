module \blinky
  wire input 1 \clk
  wire input 2 \rst
  wire output 3 \led
  wire width 4 \ticks
  cell \counter \timer
    connect \clk \clk
    connect \rst \rst
    connect \count \ticks
  end
  connect \led \ticks [3]
end
