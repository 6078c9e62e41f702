// copy-tblgen INPUT -o OUTPUT
#include <stdio.h>

int main(int argc, char **argv) {
  FILE *in = fopen(argv[1], "r");
  FILE *out = fopen(argv[3], "w");
  fputs("first version\n", out);
  for (int c; (c = getc(in)) != EOF;)
    putc(c, out);
  return fclose(out) != 0;
}
