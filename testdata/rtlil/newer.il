# Cells that Yosys 0.23 lacks or cannot prove.
module \newer
  wire width 4 input 1 \a
  wire width 4 input 2 \b
  wire width 4 output 3 \power
  wire width 4 output 4 \copy
  wire width 4 output 5 \equal
  wire width 4 output 6 \mixed
  wire width 4 output 7 \sum
  wire width 4 output 8 \floating
  cell $pow $1
    parameter \A_SIGNED 1
    parameter \B_SIGNED 0
    parameter \A_WIDTH 4
    parameter \B_WIDTH 4
    parameter \Y_WIDTH 4
    connect \A \a
    connect \B \b
    connect \Y \power
  end
  cell $buf $2
    parameter \WIDTH 4
    connect \A \a
    connect \Y \copy
  end
  cell $bweqx $3
    parameter \WIDTH 4
    connect \A \a
    connect \B \b
    connect \Y \equal
  end
  cell $bwmux $4
    parameter \WIDTH 4
    connect \A \a
    connect \B \b
    connect \S 4's0101
    connect \Y \mixed
  end
  # a * b - b
  cell $macc_v2 $5
    parameter \NPRODUCTS 1
    parameter \NADDENDS 1
    parameter \PRODUCT_NEGATED 1'0
    parameter \ADDEND_NEGATED 1'1
    parameter \A_SIGNED 1'1
    parameter \B_SIGNED 1'1
    parameter \C_SIGNED 1'0
    parameter \A_WIDTHS 16'100
    parameter \B_WIDTHS 16'100
    parameter \C_WIDTHS 16'100
    parameter unsized \Y_WIDTH 4
    connect \A \a
    connect \B \b
    connect \C \b
    connect \Y \sum
  end
  cell $tribuf $6
    parameter \WIDTH 4
    connect \A \a
    connect \EN \a [0]
    connect \Y \floating
  end
  cell $scopeinfo \gone
    parameter \TYPE "module"
  end
end
