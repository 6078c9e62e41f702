#include <stdint.h>

uint64_t kernel(void *memory, int64_t n) {
  double *a = memory, *b = a + n * n, *c = b + n * n, total = 0;
  for (int64_t i = 0; i < 2 * n * n; i++) a[i] = i % 17;
  for (int round = 0; round < 20; round++)
    for (int64_t i = 0; i < n; i++)
      for (int64_t j = 0; j < n; j++) {
        double sum = 0;
        for (int64_t k = 0; k < n; k++) sum += a[i * n + k] * b[k * n + j];
        total += c[i * n + j] = sum;
      }
  return (int64_t)total;
}
