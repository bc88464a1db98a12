#include "system/character.h"

/* At a wall s keeps this share of its part along the flow, without which a vertex between such leaves would
 * have no equation. It turns in full once that share of it runs into the wall. */
static const double KEPT_AT_WALL = 0.4, SQUARELY = 1.0 / 3;

static double mean_of_row(const sample *s, const double *values, double volume) {
  return long_dot(s->site->count, s->weight, values) / volume;
}

static void find_upwind(const sample *s, const double *velocity, int degree, double volume,
                        double diffusion[3][3], field_character *found) {
  const int count = s->site->count;
  double b[3], reference[2] = {0, 0}, along = 0, speed = 0;
  for (int k = 0; k < 3; k++) {
    b[k] = mean_of_row(s, velocity + k * count, volume);
    speed += square(b[k]);
    for (int q = 0; q < 2 * count; q++)
      reference[q / count] += s->weight[q % count] * s->gradient[q / count][k][q % count] * b[k] / volume;
  }
  for (int k = 0; k < 9; k++) along += b[k / 3] * diffusion[k / 3][k % 3] * b[k % 3];
  found->velocity = vec3_of(b);
  const double time = 1 / (fabs(reference[0]) + fabs(reference[1]) + fabs(reference[0] + reference[1])) /
                      degree; /* h/(2p|b|) */
  if (!isfinite(time)) return;
  found->peclet = along > 0 ? speed / along * speed * time : INFINITY;
  found->upwind = times(time * larger(0, 1 - 1 / found->peclet), (vec2){reference[0], reference[1]});
}

/* Minus the least eigenvalue of K^-1 c, over each field and each pair of them. Under convection c has
 * |b|^2/4K more, as the substitution u = exp(b.x/2K) v shows. */
static double squared_wave_number(int fields, double reaction[MAX_FIELDS][MAX_FIELDS],
                                  const field_character *of_field) {
  double most = 0;
  for (int i = 0; i < fields; i++)
    for (int j = 0; j <= i; j++) {
      const double ki = of_field[i].diffusion, kj = of_field[j].diffusion;
      if (ki <= 0 || kj <= 0) continue;
      const double a = reaction[i][i] / ki, d = reaction[j][j] / kj,
                   across = i == j ? 0 : reaction[i][j] / ki * (reaction[j][i] / kj);
      most = larger(most, sqrt(larger(0, square((a - d) / 2) + across)) - (a + d) / 2);
    }
  return most;
}

void find_character(const sample *s, int degree, leaf_character *found) {
  const equation_system *system = s->form->system;
  const weak_terms *q = &system->equation;
  double diffusion[MAX_FIELDS][3][3], reaction[MAX_FIELDS][MAX_FIELDS];
  memset(diffusion, 0, (size_t)system->fields * sizeof *diffusion);
  memset(reaction, 0, (size_t)system->fields * sizeof *reaction);
  found->volume = 0;
  for (int i = 0; i < s->site->count; i++) found->volume += s->weight[i];
  EACH_ITEM (own, q->slots) {
    const int i = own->row / STATE_ROWS, j = own->column / STATE_ROWS, a = own->row % STATE_ROWS,
              b = own->column % STATE_ROWS;
    double *entry = !a && !b ? &reaction[i][j] : a && b && i == j ? &diffusion[i][a - 1][b - 1] : NULL;
    if (entry) *entry = mean_of_row(s, slot_row(s, q, own - q->slots.at), found->volume);
  }
  for (int i = 0, row = 0; i < system->fields; i++) {
    found->of_field[i] =
        (field_character){larger(0, smaller(diffusion[i][0][0], diffusion[i][1][1])),
                          larger(diffusion[i][0][0], diffusion[i][1][1]), .reaction = reaction[i][i]};
    if (!(q->convected >> i & 1)) continue;
    find_upwind(s, slot_row(s, q, q->slots.count + row), degree, found->volume, diffusion[i],
                &found->of_field[i]);
    reaction[i][i] += square(norm3(found->of_field[i].velocity)) / (4 * found->of_field[i].strongest);
    row += 3;
  }
  found->squared_wave_number = squared_wave_number(system->fields, reaction, found->of_field);
}

vec2 upwind_at_wall(const field_character *own, int degree, const bool held[3]) {
  const vec2 s = own->upwind;
  const double rate[3] = {-s.x - s.y, s.x, s.y};
  const int count = held[0] + held[1] + held[2];
  double toward = 0;
  vec2 wall = {0, 0};
  for (int i = 0; i < 3 && count < 3; i++)
    if (held[i]) {
      toward += rate[i];
      wall = plus(wall, times(1.0 / count, along_edge(i, 0)));
    }
  if (toward <= 0) return s;
  const vec2 to_wall = times((1 - 1 / own->peclet) / degree, minus(wall, CENTROID));
  return between(s, plus(to_wall, times(KEPT_AT_WALL, s)), smaller(1, 2 * degree * toward / SQUARELY));
}

strata_status find_tests(workspace *w, const degree_sites *sites, int fields, const vec2 *upwind,
                         test_functions *tests) {
  const double_list *plain = &sites->rule[0].tests;
  *tests = (test_functions){0};
  if (upwind) TRY(RESIZE(w->spare, fields * plain->count));
  for (int field = 0; upwind && field < fields; field++) {
    const vec2 s = upwind[field];
    double *table = w->spare.at + field * plain->count;
    if (s.x == 0 && s.y == 0) continue;
    for (ptrdiff_t i = 0; i < plain->count; i++)
      table[i] = plain->at[i] + s.x * sites->upwind[0].at[i] + s.y * sites->upwind[1].at[i];
    tests->of_field[field] = table;
  }
  return STRATA_OK;
}
