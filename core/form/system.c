#include "form/system.h"

static void integrand_free(weak_terms *q) {
  free(q->requirements.at);
  free(q->slots.at);
  free(q->tables.at);
  expressions_free(&q->values);
  program_free(&q->linearized);
  program_free(&q->table_reach);
}

void system_destroy(equation_system *system) {
  if (!system) return;
  integrand_free(&system->equation);
  integrand_free(&system->normal_flux);
  EACH_ITEM (q, system->rules) integrand_free(q);
  EACH_ITEM (m, system->measures) {
    integrand_free(&m->slope);
    program_free(&m->flux_weights);
  }
  EACH_ITEM (a, system->arrays) program_free(&a->components);
  dynamics *d = &system->in_time;
  program *const all[] = {
      &system->initial_value, &system->exact,    &system->error_density, &d->masses, &d->initial_rate,
      &d->initial.code,       &d->initial.steps, &d->switches,           &d->signals};
  for (int i = 0; i < COUNT_OF(all); i++) program_free(all[i]);
  free(system->rules.at);
  free(system->measures.at);
  free(system->arrays.at);
  free(system->labels);
  free(system->regions);
  free(system);
}
