/* A hash map from 64-bit keys to numbers that are not negative. All zeros is an empty map. */
#pragma once

#include <stdint.h>

#include "base/memory.h"

typedef struct {
  struct map_entry *entries; /* first, so that a map can be SCOPED */
  ptrdiff_t count, capacity;
} map;

/* The key's value, or -1. */
int map_get(const map *table, uint64_t key);
strata_status map_set(map *table, uint64_t key, int value);
strata_status map_reserve(map *table, ptrdiff_t count);

static inline uint64_t key_of(int first, int second) {
  return (uint64_t)(uint32_t)first << 32 | (uint32_t)second;
}

/* The same for (a, b) and (b, a). */
static inline uint64_t edge_key(int a, int b) { return a < b ? key_of(a, b) : key_of(b, a); }

/* Folds a word into a hash. Keys made this way can collide, so compare what they lead to. */
static inline uint64_t hash_with(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15U;
  hash = (hash ^ hash >> 32) * 0xD6E8FEB86659FD93U;
  return hash ^ hash >> 32;
}

static inline uint64_t bits_of(double value) {
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  return bits;
}
