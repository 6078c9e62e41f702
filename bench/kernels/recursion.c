#include <stdint.h>

static int64_t fib(int64_t n) { return n < 2 ? n : fib(n - 1) + fib(n - 2); }

uint64_t kernel(void *memory, int64_t n) { return fib(n); }
