#include <stdint.h>

static uint64_t hash(uint64_t key) {
  uint64_t h = 14695981039346656037u;
  for (int i = 0; i < 8; i++, key >>= 8) h = (h ^ (key & 255)) * 1099511628211u;
  return h ^ h >> 32;
}

uint64_t kernel(void *memory, int64_t n) {
  uint64_t *table = memory, probes = 0;
  for (int64_t i = 0; i < n; i++) {
    uint64_t key = (uint64_t)i * 2654435761u % 40009 + 1, slot = hash(key) & 65535;
    for (; table[slot] && table[slot] != key; probes++) slot = (slot + 1) & 65535;
    table[slot] = key;
  }
  return probes;
}
