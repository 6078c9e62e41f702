// Compresses standard input with LZ4 in both of its ways, and expands it again. LZ4's own command needs long double.
#include <stdio.h>
#include <string.h>

#include "lz4.h"
#include "lz4hc.h"

enum { most = 4 << 20, rounds = 20 };

static char text[most], packed[LZ4_COMPRESSBOUND(most)], unpacked[most];

int main(void) {
  int length = fread(text, 1, most, stdin);
  int fast = 0;
  for (int i = 0; i < rounds; i++) {
    fast = LZ4_compress_default(text, packed, length, sizeof packed);
    for (int j = 0; j < 4; j++)
      if (LZ4_decompress_safe(packed, unpacked, fast, most) != length)
        return 1;
  }
  int small = LZ4_compress_HC(text, packed, length, sizeof packed, LZ4HC_CLEVEL_DEFAULT);
  printf("%d %d %d\n", length, fast, small);
  return memcmp(text, unpacked, length) != 0;
}
