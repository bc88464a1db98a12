#include "form/elasticity.h"

#include "form/dynamics.h"
#include "form/evaluate.h"
#include "form/fields.h"
#include "form/usage.h"

/* lambda is then 49 mu. */
static const double NEARLY_INCOMPRESSIBLE = 0.49;

/* Within this share of the domain's size from the axis, ux/x is taken as dx(ux). */
static const double NEAR_AXIS = 2e-6;

/* In the order of VTK's symmetric tensors, which have yz and xz after these. */
enum { XX, YY, ZZ, XY, STRESSES };
static const char *const NAMES[] = {"sxx", "syy", "szz", "sxy", "von_mises"};

typedef struct {
  term lambda, mu, thermal;
  bool thin; /* in plane stress; lambda is then that of the sheet */
} material;

static bool has_material(const binder *b) { return b->form->system->arrays.count; }

/* An array of that name may be an earlier solve's, so it does not count. */
static bool is_defined(const binder *b, const char *name) {
  EACH_ITEM (own, b->names)
    if (!strcmp(own->name, name) && b->g.nodes.at[own->value].op != OP_INPUT) return true;
  return false;
}

bool mentions_stress(const binder *b, span text) {
  for (int i = 0; i < COUNT_OF(NAMES); i++)
    if (mentions(text, NAMES[i]) && !is_defined(b, NAMES[i])) return true;
  return false;
}

/* `across` is the strain along z. */
static void find_stress(binder *b, const material *m, term across, term stress[STRESSES]) {
  graph *g = &b->g;
  const term strain[3] = {term_difference(g, state_term(b, 1), m->thermal),
                          term_difference(g, state_term(b, STATE_ROWS + 2), m->thermal),
                          m->thin ? ZERO : term_difference(g, across, m->thermal)},
             bulk = term_product(g, m->lambda, term_sum(g, term_sum(g, strain[XX], strain[YY]), strain[ZZ]));
  for (int k = XX; k <= ZZ; k++)
    stress[k] = term_sum(g, bulk, term_product(g, term_multiple(g, 2, m->mu), strain[k]));
  if (m->thin) stress[ZZ] = ZERO;
  stress[XY] = term_product(g, m->mu, term_sum(g, state_term(b, 2), state_term(b, STATE_ROWS + 1)));
}

static term von_mises(graph *g, const term stress[STRESSES]) {
  term sum = term_multiple(g, 3, term_product(g, stress[XY], stress[XY]));
  for (int k = XX; k <= ZZ; k++) {
    const term apart = term_difference(g, stress[k], stress[next3(k)]);
    sum = term_sum(g, sum, term_multiple(g, 0.5, term_product(g, apart, apart)));
  }
  return unary(g, OP_SQRT, sum);
}

static strata_status name_stresses(binder *b, const material *m, term hoop) {
  graph *g = &b->g;
  const term on_axis =
      binary(g, OP_LESS, g->radius, graph_constant(g, NEAR_AXIS * b->form->start->plane.diameter));
  term stress[6] = {ZERO, ZERO, ZERO, ZERO, ZERO, ZERO};
  find_stress(b, m, hoop == ZERO ? ZERO : graph_apply(g, OP_SELECT, on_axis, state_term(b, 1), hoop), stress);
  const term equivalent = von_mises(g, stress);
  for (int k = 0; k < COUNT_OF(NAMES); k++)
    if (!is_defined(b, NAMES[k]))
      TRY(scope_bind(&b->names, span_of(NAMES[k]), k < STRESSES ? stress[k] : equivalent, true));
  TRY(derive_array(b, "stress", COUNT_OF(stress), stress));
  return derive_array(b, "von_mises", 1, &equivalent);
}

static strata_status look_for_locking(binder *b, term ratio) {
  const start_mesh *start = b->form->start;
  SCOPED program code = {0};
  TRY(program_compile(&code, &b->g, 1, &ratio, b->error));
  for (int root = 0; root < (code.depends ? start->triangles.count : 1); root++) {
    const vec2 centre = start_centroid(start, root);
    double value;
    TRY(form_evaluate(b->form, &code, &(evaluation_points){1, 1, &centre.x, &centre.y, &root, NULL}, &value));
    b->form->system->may_lock |= value >= NEARLY_INCOMPRESSIBLE;
  }
  return STRATA_OK;
}

static strata_status bind_between(binder *b, const char *option, const char *text, double above, double below,
                                  term *value) {
  char name[NAME_SIZE];
  TRY(bind_option(b, option, text, ON_SOLUTION, name, value));
  return require_between(b, name, *value, above, below);
}

strata_status bind_material(binder *b, const form_text *text) {
  graph *g = &b->g;
  if (has_material(b)) return STRATA_OK;
  if (!b->form->start->plane.level)
    return REFUSE(b->error, "physics = elasticity needs a flat domain in a plane of constant z");
  material m = {.thin = !text->plane_strain && g->radius == ZERO};
  term modulus, ratio, stress[STRESSES];
  TRY(bind_between(b, "young_modulus", text->young_modulus, 0, INFINITY, &modulus));
  TRY(bind_between(b, "poisson_ratio", text->poisson_ratio, -1, m.thin ? nextafter(0.5, 1) : 0.5, &ratio));
  TRY(bind_between(b, "thermal_strain", text->thermal_strain, -INFINITY, INFINITY, &m.thermal));
  if (b->form->analysis == MODES) m.thermal = ZERO;
  if (!m.thin) TRY(look_for_locking(b, ratio));
  m.mu = term_quotient(g, modulus, term_multiple(g, 2, term_sum(g, ONE, ratio)));
  m.lambda = term_quotient(g, term_product(g, term_multiple(g, 2, m.mu), ratio),
                           term_difference(g, ONE, term_multiple(g, m.thin ? 1 : 2, ratio)));
  const term hoop = g->radius == ZERO ? ZERO : term_quotient(g, state_term(b, 0), g->radius);
  find_stress(b, &m, hoop, stress);
  b->weak[0] = hoop == ZERO ? ZERO : term_quotient(g, stress[ZZ], g->radius);
  b->weak[1] = stress[XX];
  b->weak[2] = b->weak[STATE_ROWS + 1] = stress[XY];
  b->weak[STATE_ROWS + 2] = stress[YY];
  return name_stresses(b, &m, hoop);
}

static strata_status bind_force(binder *b, const form_text *text, term exact, int field) {
  const char *option = field ? "force_y" : "force_x";
  char name[NAME_SIZE];
  term force;
  format(name, sizeof name, "%s = auto", option);
  if (is_word(b, text->force[field], "auto") || is_word(b, text->source_term, "auto")) {
    TRY(manufacture_source(b, name, exact, field, &force));
  } else {
    const ptrdiff_t first = b->g.asked.count;
    TRY(bind_option(b, option, text->force[field], ON_SOLUTION, name, &force));
    TRY(locate(check_derivatives(b, first, 1, &force), b->error, "%s", name));
  }
  b->weak[STATE_ROWS * field] = term_difference(&b->g, b->weak[STATE_ROWS * field], force);
  return require_between(b, name, force, -INFINITY, INFINITY);
}

strata_status bind_elasticity(binder *b, const form_text *text, term exact) {
  char name[NAME_SIZE];
  term density;
  TRY(bind_material(b, text));
  TRY(bind_option(b, "density", text->density, 0, name, &density));
  if (b->form->analysis != STEADY) TRY(add_mass(b, "density", text->density, 2));
  if (!is_users_name(b, "density")) TRY(scope_bind(&b->names, span_of("density"), density, true));
  TRY(bind_force(b, text, exact, 0));
  return bind_force(b, text, exact, 1);
}
