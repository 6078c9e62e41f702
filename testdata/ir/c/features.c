// Each function uses a part of C that the translator treats in its own way. The output must be the same as with clang.
#include <math.h>
#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

volatile int zero; // keeps the compilers from knowing the operands

static double sum(int count, ...) {
  va_list list, copy;
  va_start(list, count);
  va_copy(copy, list);
  double total = 0;
  for (int i = 0; i < count; i++)
    total += i % 2 ? va_arg(copy, double) : va_arg(copy, long);
  va_end(copy);
  va_end(list);
  return total;
}

struct pair { double x; long n; };
struct large { long words[5]; };
struct fields { unsigned low : 3; int middle : 17; unsigned high : 4; } __attribute__((packed));

__attribute__((noinline)) struct pair scaled(struct pair p, int by) { return (struct pair){p.x * by, p.n * by}; }

__attribute__((noinline)) struct large reversed(struct large l) {
  struct large r;
  for (int i = 0; i < 5; i++)
    r.words[4 - i] = l.words[i];
  return r;
}

static void structs(void) {
  struct pair p = scaled((struct pair){1.5, -2}, 3 + zero);
  struct large l = reversed((struct large){{1, 2, 3, 4, 5 + zero}});
  static struct fields f = {5, -1234, 9};
  f.middle += zero - 7;
  printf("%g %ld %ld %ld %d %d %d\n", p.x, p.n, l.words[0], l.words[4], f.low, f.middle, f.high);
}

static void floats(double a, double b) {
  printf("%d%d%d%d%d%d", a < b, !(a < b), a >= b, !(a >= b), a == b, a != b);
  printf("%d%d%d", !!isnan(a), !!isinf(1 / (b - 2.5)), !!isfinite(a));
  printf("%d%d %g %g %g\n", isunordered(a, b), islessgreater(a, b), fabs(a), floor(b), (float)b * 2 + 1);
}

static void bits(unsigned n) {
  unsigned long wide = (unsigned long)n << 20;
  printf("%x %d %d %d", __builtin_bswap32(n), __builtin_popcount(n), __builtin_ctz(n), __builtin_clz(n));
  printf(" %d %x %d\n", __builtin_clzl(wide), __builtin_rotateleft32(n, 7 + zero), abs((int)n));
}

static const char *const names[] = {"zero", "one\\", &"two\n"[1]};

__attribute__((noinline)) int dispatch(int code, int x) {
  switch (code) {
  case -3: return x - 3;
  case 0: x++; // and on
  case 1: return x * 2;
  case 2: case 3: case 5: return printf("%s", names[code % 3]);
  case 6: return x / 3;
  case 7: return x << 4;
  case 9: return ~x;
  case 1000: return 1;
  default: return -1;
  }
}

int main(void) {
  printf("%g\n", sum(14, 1L, .5, 2L, .25, 3L, 1., 4L, 2., 5L, 3., 6L, 4., 7L, 5.));
  structs();
  floats(zero - 1.5, 2.5);
  floats(NAN, zero + 0.1);
  bits(0x00f01200 + zero);
  bits(0x80000001 + zero);
  for (int code = -4; code < 12; code++)
    printf(" %d", dispatch(code + zero, 100));
  printf(" %d\n", dispatch(1000 + zero, 0));
}
