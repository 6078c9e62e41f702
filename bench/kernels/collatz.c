#include <stdint.h>

uint64_t kernel(void *memory, int64_t n) {
  uint64_t steps = 0;
  for (; n > 0; n--)
    for (int64_t x = n; x != 1; steps++) x = x % 2 ? 3 * x + 1 : x / 2;
  return steps;
}
