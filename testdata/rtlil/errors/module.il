module \m
  wire \data
  connect \dtaa 1'0  ### there is no wire \dtaa
end
#---
module \m
  wire \w
  memory \w  ### already has a wire named \w
end
#---
module \m
  wire width 2 \w
  connect \w 1'0  ### differ in width: 2 and 1
end
#---
module \m
  wire width 2 offset 4 \w
  connect \w [4] 1'0  ### out of range
end
#---
module \m
  wire width 2 \w
  connect { \w } [0:1] 2'0  ### high to low
end
#---
module \m
  wire \w
  cell $not $c  ### lacks the parameter \A_SIGNED
    parameter \A_WIDTH 1
    parameter \Y_WIDTH 1
    connect \A \w
    connect \Y \w
  end
end
#---
module \m
  wire \w
  cell $mux $c
    parameter \WIDTH 2
    connect \A \w  ### has width 2, but is connected to 1 bits
  end
end
#---
module \m
  cell $_NOT_ $c  ### port \Y of this $_NOT_ is not connected
    connect \A 1'0
  end
end
#---
module \m
  cell $_DFF_P_ $c
    connect \CLK 1'0  ### has no port \CLK
  end
end
#---
module \m
  wire \w
  cell $_BUF_ $c  ### has no parameter \WIDTH
    parameter \WIDTH 1
    connect \A 1'0
    connect \Y \w
  end
end
#---
module \m
  cell \other $c
    connect \A 1'0
    connect \A 1'1  ### connected twice
  end
end
#---
module \m
  process \p
    switch 2'00
      case 1'0  ### this pattern has 1 bits
    end
  end
end
#---
module \m
  process \p
    sync always
      memwr \absent 1'0 1'0 1'0 0'x  ### there is no memory \absent
  end
end
