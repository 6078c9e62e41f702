package reference

// Clang is the compiler that takes the IR's LLVM output.
const Clang = "clang-22"

// BBAEVariable names the environment variable that holds a checkout of BBAE, with its examples and tests.
const BBAEVariable = "FRONTD_BBAE"
