// Runs a kernel on zeroed memory and writes its checksum to a file.
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>

uint64_t kernel(void *memory, int64_t n);

int main(int argc, char **argv) {
  FILE *out = argc == 3 ? fopen(argv[2], "w") : NULL;
  void *memory = calloc(64, 1 << 20);
  if (!out || !memory) return 1;
  fprintf(out, "%llu\n", (unsigned long long)kernel(memory, atoll(argv[1])));
  return fclose(out) != 0;
}
