# Each chunk between lines of dashes is a file of its own. "### text" ends the
# line of the first diagnostic, whose message has that text in it.
module top  ### expected a name
#---
module \m
  wyre \w  ### expected a statement
#---
autoidx 2147483648  ### does not fit in 32 bits
#---
attribute \a -2147483649  ### does not fit in 32 bits
#---
attribute \a 999999999999'0  ### --max-width
#---
attribute \a "open  ### never closed
#---
attribute \a 4'0120  ### expected the end of the line
#---
module \m
  wire width -1 \w  ### cannot be negative
#---
module \m
  wire size 4 \w  ### a wire has no option 'size'
#---
module \m
  connect { \a \b  ### expected a signal
#---
module \m
  process \p
    sync sometimes  ### expected low, high
#---
wire \w  ### cannot stand outside a module
#---
module \m
  cell \c \c  ### ends before this cell has its 'end'
#---
module \m
  attribute \a 1
  connect { } { }  ### takes no attributes
end
#---
attribute \a 1  ### no module follows
#---
module \m
  cell \c \c
    parameter \P  ### needs a value
  end
end
#---
module \m
  process \p
    sync always
    assign { } { }  ### cannot stand after a sync
  end
end
