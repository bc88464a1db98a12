#include "fingerprint.h"

#include <inttypes.h>

/* The hash FNV-1a. */
static const uint64_t BASIS = 0xCBF29CE484222325, PRIME = 0x100000001B3;

static void mix(uint64_t *hash, const void *bytes, size_t size) {
  for (size_t i = 0; i < size; i++) *hash = (*hash ^ ((const unsigned char *)bytes)[i]) * PRIME;
}

static void mix_text(uint64_t *hash, const char *text) { mix(hash, text, strlen(text) + 1); }

static void mix_domain(uint64_t *hash, const strata_domain *domain) {
  static const size_t SIZES[] = {
      [STRATA_DOUBLE] = sizeof(double), [STRATA_INT] = sizeof(int), [STRATA_BYTE] = 1};
  const int points = strata_domain_point_count(domain), cells = strata_domain_cell_count(domain);
  mix(hash, strata_domain_points(domain), 3 * sizeof(double) * (size_t)points);
  for (int cell = 0; cell < cells; cell++) {
    strata_cell_kind kind;
    int size;
    const int *nodes = strata_domain_cell_nodes(domain, cell, &kind, &size);
    mix(hash, (int[]){(int)kind, size}, 2 * sizeof(int));
    mix(hash, nodes, (size_t)size * sizeof *nodes);
  }
  const strata_array *array;
  for (int i = 0; (array = strata_domain_array(domain, i)); i++) {
    const size_t tuples = (size_t)(array->place == STRATA_ON_POINTS ? points : cells);
    mix_text(hash, array->name);
    mix(hash, array->values, tuples * (size_t)array->components * SIZES[array->type]);
  }
}

fingerprint fingerprint_of(const strata_problem *problem, const strata_domain *domain, const cases *all) {
  uint64_t hash = BASIS;
  mix_text(&hash, strata_version());
  const strata_option *option;
  for (int i = 0; (option = strata_option_at(i)); i++)
    if (option->type != STRATA_OPTION_PATH && strcmp(option->name, "threads") != 0)
      mix_text(&hash, strata_problem_get(problem, option->name));
  mix_domain(&hash, domain);
  for (int i = 0; i < all->variable_count; i++) {
    const axis *a = &all->variables[i].axis;
    mix_text(&hash, a->name);
    for (int k = 0; k < a->count; k++) mix_text(&hash, a->values[k]);
  }
  fingerprint result;
  snprintf(result.text, sizeof result.text, "%016" PRIx64, hash);
  return result;
}
