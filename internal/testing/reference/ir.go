package reference

// Clang is the compiler that takes the IR's LLVM output.
const Clang = "clang-22"

// BBAEVariable names the environment variable that holds a checkout of BBAE, with its examples and tests.
const BBAEVariable = "FRONTD_BBAE"

// What builds and runs programs for AArch64 on another machine.
const (
	AArch64Prefix   = "aarch64-linux-gnu-" // of gcc and the binutils
	AArch64Emulator = "qemu-aarch64"
	AArch64Root     = "/usr/aarch64-linux-gnu" // has the C library
)
