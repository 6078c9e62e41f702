attribute \src "counter.v:1.1-9.10"
module \counter
  parameter \STEP 1
  wire input 1 \clk
  wire input 2 \reset
  wire width 4 output 3 \value
  wire width 4 \sum
  wire width 4 \next
  memory width 4 size 16 \history
  cell $add $increment
    parameter \A_SIGNED 0
    parameter \B_SIGNED 0
    parameter \A_WIDTH 4
    parameter \B_WIDTH 1
    parameter \Y_WIDTH 4
    connect \A \value
    connect \B 1'1
    connect \Y \sum
  end
  process $count
    assign \next \sum
    switch \reset
      case 1'1
        assign \next 4'0000
    end
    sync posedge \clk
      update \value \next
      memwr \history \value \sum 4'1111 0'x
  end
end

module \top
  wire input 1 \clk
  wire input 2 \reset
  wire width 4 output 3 \count
  wire width 3 output 4 \low
  cell \counter \inner
    connect \clk \clk
    connect \reset \reset
    connect \value \count
  end
  connect \low { 1'0 \count [1:0] }
end
