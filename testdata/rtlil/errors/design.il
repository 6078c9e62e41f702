module \m
end
module \m  ### already a module \m
end
#---
module \m
  cell $addd \u  ### no internal cell type $addd
  end
end
#---
module \leaf
  wire \inside
end
module \m
  cell \leaf \u
    connect \inside 1'0  ### module \leaf has no port \inside
  end
end
#---
module \leaf
end
module \m
  cell \leaf \u  ### already elaborated
    parameter \P 1
  end
end
#---
module \leaf
  wire output 1 \y
  connect \y 1'0
end
module \m
  cell \leaf \u
    connect \y 1'0  ### connected to a constant
  end
end
#---
module \a
  cell \b \u
  end
end
module \b
  cell \a \u  ### the hierarchy is recursive
  end
end
#---
module \m
  wire input 1 \a
  wire input 2 \b
  wire \q
  process \p
    sync posedge \a
      update \q 1'0
    sync posedge \b  ### updated on two edges
      update \q 1'1
  end
end
#---
module \m
  wire input 1 \a
  wire \q
  process \p
    sync init
      update \q \a  ### not a constant
  end
end
#---
module \m
  wire input 1 \a
  wire \q
  process \p
    sync edge \a  ### both edges
      update \q 1'0
  end
end
