# Yosys takes only constants on some ports of memory cells. Here they get there through wires and a process.
module \top
  wire input 1 \address
  wire width 8 output 2 \data
  wire width 4 \mask
  wire \low
  memory width 4 size 4 \m
  cell $meminit_v2 $fill
    parameter \MEMID "\\m"
    parameter \ABITS 1
    parameter \WIDTH 4
    parameter \WORDS 1
    parameter \PRIORITY 0
    connect \ADDR \low
    connect \DATA \mask
    connect \EN \mask
  end
  cell $memrd_v2 $wide
    parameter \MEMID "\\m"
    parameter \ABITS 2
    parameter \WIDTH 8
    parameter \CLK_ENABLE 0
    parameter \CLK_POLARITY 0
    parameter \TRANSPARENCY_MASK 0'x
    parameter \COLLISION_X_MASK 0'x
    parameter \CE_OVER_SRST 0
    parameter \ARST_VALUE 8'x
    parameter \SRST_VALUE 8'x
    parameter \INIT_VALUE 8'x
    connect \CLK 1'x
    connect \EN \mask [0]
    connect \ARST \low
    connect \SRST \low
    connect \ADDR { \address \low }
    connect \DATA \data
  end
  process $p
    sync always
      update \mask 4'1111
  end
  connect \low 1'0
end
