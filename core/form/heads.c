#include "form/heads.h"

#include "form/fields.h"

static const struct {
  const char *word;
  rule_head head;
  bool of_solid;
} WORDS[] = {{"u", {DIRICHLET, .field = ALL_FIELDS}, false},
             {"flux", {FLUX, .field = ALL_FIELDS}, false},
             {"contact", {CONTACT, .field = ALL_FIELDS}, false},
             {"displacement", {DIRICHLET, .field = ALL_FIELDS}, true},
             {"traction", {FLUX, .field = ALL_FIELDS}, true},
             {"traction_x", {FLUX, .field = 0}, true},
             {"traction_y", {FLUX, .field = 1}, true},
             {"pressure", {FLUX, ALL_FIELDS, .is_pressure = true}, true}};

static strata_status refuse_head(const binder *b, bool of_solid) {
  static const char *const PLACES = "then perhaps: on condition, in region, around region, or at point";
  const equation_system *system = b->form->system;
  if (is_elastic(b))
    return REFUSE(
        b->error,
        "a rule of a solid gives ux, uy, displacement, traction_x, traction_y, traction, pressure or "
        "contact = formula, %s",
        PLACES);
  if (of_solid) return REFUSE(b->error, "that is a rule of a solid: it needs physics = elasticity");
  char offer[400] = "";
  for (int i = 0; system && i < system->fields; i++) list_word(offer, sizeof offer, system->name[i]);
  if (system && strcmp(offer, "u") != 0)
    return REFUSE(
        b->error,
        "a rule is written field = formula, flux(field) = formula or contact(field) = formula, %s. The "
        "fields are %s",
        PLACES, offer);
  return REFUSE(b->error, "a rule is written u = formula, flux = formula or contact = formula, %s", PLACES);
}

static token after(const token *t, span line) { return next_token((span){t->text.end, line.end}); }

strata_status parse_head(const binder *b, span line, rule_head *head) {
  const token first = next_token(line);
  token next = after(&first, line);
  *head = (rule_head){DIRICHLET, .field = find_field(b, &first)};
  bool known = head->field >= 0, of_solid = token_is(&first, "ux") || token_is(&first, "uy");
  for (int i = 0; i < COUNT_OF(WORDS) && !known; i++) {
    if (!token_is(&first, WORDS[i].word)) continue;
    of_solid = WORDS[i].of_solid;
    known = is_elastic(b) || !of_solid;
    *head = WORDS[i].head;
  }
  if (known && head->kind != DIRICHLET && !of_solid && token_is(&next, "(")) {
    const token name = after(&next, line), close = after(&name, line);
    head->field = find_field(b, &name);
    known = head->field >= 0 && token_is(&close, ")");
    next = after(&close, line);
  }
  if (!known || !token_is(&next, "=")) return refuse_head(b, of_solid);
  head->rest = (span){next.text.end, line.end};
  return STRATA_OK;
}
