#include <stdio.h>
#include <string.h>

#include "wren.h"

// These words were worked out from Wren.td, apart from the templates.
static const struct {
  struct wren_instruction instruction;
  uint16_t word;
  const char *text;
} samples[] = {
    {{WREN_SUB, {WREN_R1, WREN_R2, WREN_R3}}, 0x0299, "sub r1, r2, r3"},
    {{WREN_ADDI, {WREN_SP, WREN_SP, -2}}, 0x1ffe, "addi sp, sp, -2"},
    {{WREN_STORE, {WREN_SP, WREN_R0, -23}}, 0x5bc1, "store sp, r0, -23"},
    {{WREN_LUI, {WREN_R4, 511}}, 0x79ff, "lui r4, 511"},
    {{WREN_JUMP, {-2048}}, 0x8800, "jump -2048"},
    {{WREN_HALT, {0}}, 0xffff, "halt"},
};

static int failures;

static void check(bool ok, const char *what, unsigned word) {
  if (!ok) {
    printf("%04x: %s\n", word, what);
    failures++;
  }
}

int main(void) {
  struct wren_instruction decoded;
  uint16_t word;
  for (size_t i = 0; i < sizeof samples / sizeof *samples; i++) {
    char text[32] = "";
    check(wren_encode(&samples[i].instruction, &word) && word == samples[i].word, "is encoded wrongly", samples[i].word);
    if (wren_decode(samples[i].word, &decoded)) wren_print(&decoded, text, sizeof text);
    check(strcmp(text, samples[i].text) == 0, "is disassembled wrongly", samples[i].word);
  }

  unsigned valid = 0;
  for (unsigned each = 0; each <= 0xffff; each++) {
    if (wren_decode(each, &decoded)) {
      check(wren_encode(&decoded, &word) && word == each, "does not survive the round trip", each);
      valid++;
    }
  }
  // Four of opcode 0's eight functions, all of the opcodes 1 to 8, and halt.
  check(valid == 4 * 512 + 8 * 4096 + 1, "is the wrong number of instructions", valid);
  check(!wren_encode(&(struct wren_instruction){WREN_ADDI, {WREN_R0, WREN_R0, 32}}, &word), "holds 32 in six signed bits", 0x1020);
  return failures != 0;
}
