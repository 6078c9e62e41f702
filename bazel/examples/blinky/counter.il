# Four bits that count up, with an asynchronous reset.
module \counter
  wire input 1 \clk
  wire input 2 \rst
  wire width 4 output 3 \count
  wire width 4 \next
  cell $add $increment
    parameter \A_SIGNED 0
    parameter \A_WIDTH 4
    parameter \B_SIGNED 0
    parameter \B_WIDTH 1
    parameter \Y_WIDTH 4
    connect \A \count
    connect \B 1'1
    connect \Y \next
  end
  process $count
    sync init
      update \count 4'0000
    sync posedge \clk
      update \count \next
    sync high \rst
      update \count 4'0000
  end
end
