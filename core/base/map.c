#include "base/map.h"

struct __attribute__((packed, aligned(4))) map_entry {
  uint64_t key;
  int successor; /* the value plus one; zero marks a free entry */
};

static struct map_entry *find(const map *table, uint64_t key) {
  const uint64_t mask = (uint64_t)table->capacity - 1;
  uint64_t i = hash_with(0, key) & mask;
  while (table->entries[i].successor && table->entries[i].key != key) i = (i + 1) & mask;
  return &table->entries[i];
}

int map_get(const map *table, uint64_t key) { return table->count ? find(table, key)->successor - 1 : -1; }

strata_status map_reserve(map *table, ptrdiff_t count) {
  if (3 * count < 2 * table->capacity) return STRATA_OK;
  map larger = {.count = table->count, .capacity = 16};
  while (3 * count >= 2 * larger.capacity) larger.capacity *= 2;
  TRY(ALLOCATE(larger.entries, larger.capacity));
  for (ptrdiff_t i = 0; i < table->capacity; i++)
    if (table->entries[i].successor) *find(&larger, table->entries[i].key) = table->entries[i];
  free(table->entries);
  *table = larger;
  return STRATA_OK;
}

strata_status map_set(map *table, uint64_t key, int value) {
  TRY(map_reserve(table, table->count + 1));
  struct map_entry *entry = find(table, key);
  table->count += !entry->successor;
  *entry = (struct map_entry){key, value + 1};
  return STRATA_OK;
}
