#include <stdint.h>

uint64_t kernel(void *memory, int64_t rounds) {
  uint8_t *mark = memory;
  uint64_t primes = 0;
  for (int64_t round = 1; round <= rounds; round++)
    for (int64_t i = 2; i < 1000000; i++)
      if (mark[i] != (uint8_t)round) {
        primes++;
        for (int64_t j = i * i; j < 1000000; j += i) mark[j] = round;
      }
  return primes;
}
