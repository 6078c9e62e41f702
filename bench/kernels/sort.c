#include <stdint.h>

static void sort(uint32_t *a, int64_t low, int64_t high) {
  while (low < high) {
    uint32_t pivot = a[(low + high) >> 1];
    int64_t i = low - 1, j = high + 1;
    for (;;) {
      do i++; while (a[i] < pivot);
      do j--; while (a[j] > pivot);
      if (i >= j) break;
      uint32_t t = a[i];
      a[i] = a[j];
      a[j] = t;
    }
    sort(a, low, j);
    low = j + 1;
  }
}

uint64_t kernel(void *memory, int64_t n) {
  uint32_t *a = memory;
  uint64_t x = 1, sum = 0;
  for (int64_t i = 0; i < n; i++) a[i] = (x = x * 6364136223846793005u + 1442695040888963407u) >> 32;
  sort(a, 0, n - 1);
  for (int64_t i = 0; i < n; i++) sum = sum * 31 + a[i];
  return sum;
}
