#pragma once

#include <cstdint>

struct Checksum {
  uint64_t length;
  uint32_t hash;
};

extern "C" Checksum checksum(const char* text);
