// A toy instruction set.

include "toy/Formats.td"

defm ADD : Arithmetic<0b0001, commutes = true>;
defm SUB : Arithmetic<0b0010>;

#ifdef WITH_MULTIPLY
defm MUL : Arithmetic<0b0011, commutes = true>;
#endif
