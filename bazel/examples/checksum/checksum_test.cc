#include "checksum/checksum.h"

int main() {
  Checksum sum = checksum("foobar");
  return sum.length != 6 || sum.hash != 0xbf9cf968;
}
