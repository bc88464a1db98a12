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
  program_free(&system->initial_value);
  program_free(&system->exact);
  program_free(&system->error_density);
  free(system->rules.at);
  free(system->measures.at);
  free(system->arrays.at);
  free(system->labels);
  free(system->regions);
  free(system);
}
