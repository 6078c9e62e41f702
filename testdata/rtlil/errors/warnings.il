module \m
  wire input 1 \a
  wire output 2 \y
  cell $_BUF_ $1
    connect \A \a
    connect \Y \y
  end
  cell $_NOT_ $2
    connect \A \a
    connect \Y \y  ### \y has conflicting drivers
  end
end
#---
module \m
  wire output 1 \y
  connect \y 1'0
  connect \y 1'1  ### tied to both 0 and 1
end
#---
module \m
  wire input 1 \a
  wire output 2 \y
  connect \y \a
  cell $_NOT_ $1
    connect \A 1'0
    connect \Y \y  ### also an input port
  end
end
#---
module \m
  wire width 2 output 1 \y  ### \y [1] is used but undriven
  connect \y [0] 1'0
end
#---
module \m
  wire output 1 \y
  wire \back
  cell $_NOT_ $1
    connect \A \back
    connect \Y \y
  end
  cell $_NOT_ $2  ### combinational loop through \back, \y
    connect \A \y
    connect \Y \back
  end
end
#---
module \m
  wire input 1 \en
  wire output 2 \q
  wire $next
  process \p
    assign $next \q
    switch \en
      case 1'1
        assign $next 1'0
    end
    sync always
      update \q $next  ### a latch is inferred for \q
  end
end
#---
module \leaf
  wire width 2 input 1 \a
end
module \m
  cell \leaf \u
    connect \a 5  ### has width 2, but is connected to 32 bits
  end
end
#---
module \m
  cell \absent \u  ### there is no module \absent
  end
end
#---
module \m
  wire input 1 \a
  wire output 2 \y
  process $p
    switch \a
      case 1'1
        assign \y 1'1
    end
    assign \y 1'0  ### this assign comes after a switch, but takes effect before it
  end
end
#---
module \m
  wire input 1 \clk
  wire input 2 \rst
  wire input 3 \a
  wire output 4 \q
  process $p
    sync high \rst  ### the asynchronous reset of \q is to \a, which is not constant
      update \q \a
    sync posedge \clk
      update \q 1'0
  end
end
