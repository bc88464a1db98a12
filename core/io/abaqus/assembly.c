#include "io/abaqus/assembly.h"

#include <limits.h>

#include "io/file_limits.h"

static const char *const CARDS[] = {[NODE_CARD] = "*NODE",
                                    [ELEMENT_CARD] = "*ELEMENT",
                                    [NSET_CARD] = "*NSET",
                                    [ELSET_CARD] = "*ELSET",
                                    [SURFACE_CARD] = "*SURFACE"};

static const char *const REFUSED[] = {"*NGEN",
                                      "*NFILL",
                                      "*NCOPY",
                                      "*NMAP",
                                      "*ELGEN",
                                      "*ELCOPY",
                                      "*SYSTEM",
                                      "*IMPERFECTION",
                                      "*IMPORT",
                                      "*SYMMETRIC MODEL GENERATION",
                                      "*PARAMETER SHAPE VARIATION"};

static const char APART[] = "cells are joined only by the nodes that they share, or by merge_points = on";
static const struct {
  const char *keyword, *effect;
} IGNORED[] = {{"*TIE", APART},
               {"*EQUATION", APART},
               {"*MPC", APART},
               {"*CONTACT", APART},
               {"*CONTACT PAIR", APART},
               {"*ADJUST", "the nodes stay where they are given"},
               {"*MODEL CHANGE", "all elements are kept"}};

/* With one of these misspelt, a part of the mesh would be missing. */
static strata_status check_spelling(const input_deck *deck, const deck_line *line) {
  static const char *const VITAL[] = {"*ELEMENT", "*INSTANCE", "*INCLUDE"};
  span rest = line->text;
  suggestion guess = {.word = next_field(&rest)};
  for (int i = 0; i < COUNT_OF(VITAL); i++) suggest(&guess, VITAL[i]);
  if (!guess.best || guess.distance != 1) return STRATA_OK;
  return LINE_FAULT(deck, line, "unknown keyword %.*s: did you mean %s?", SPAN_ARGUMENTS(guess.word),
                    guess.best);
}

static strata_status read_keyword(abaqus_model *model, const deck_line *line, int scope) {
  for (card_kind kind = 0; kind < COUNT_OF(CARDS); kind++)
    if (keyword_is(line, CARDS[kind])) return PUSH(model->cards, (card){kind, line, scope, 0, 0});
  if (keyword_is(line, "*SYSTEM") && !is_data(line + 1)) return STRATA_OK; /* the global one */
  for (int i = 0; i < COUNT_OF(REFUSED); i++)
    if (keyword_is(line, REFUSED[i]))
      return LINE_FAULT(model->deck, line,
                        "%s makes or moves nodes or elements, and cannot be read; the file must list each "
                        "node where it lies, and each element",
                        REFUSED[i]);
  for (int i = 0; i < COUNT_OF(IGNORED); i++)
    if (keyword_is(line, IGNORED[i].keyword))
      return warn(&model->domain->warnings, "%s is ignored: %s", IGNORED[i].keyword, IGNORED[i].effect);
  return check_spelling(model->deck, line);
}

static bool begins_block(const deck_line *line) {
  return keyword_is(line, "*PART") || keyword_is(line, "*INSTANCE");
}

/* Moves from the line that begins a part or an instance to the one that ends it. */
static strata_status find_end(const input_deck *deck, const deck_line **line, const char *end) {
  const deck_line *first = *line;
  for (++*line; span_length((*line)->text); ++*line) {
    if (is_data(*line)) continue;
    if (keyword_is(*line, end)) return STRATA_OK;
    if (begins_block(*line)) break;
  }
  return LINE_FAULT(deck, first, "%s is missing after '%.*s': is the file cut short?", end,
                    SPAN_ARGUMENTS(first->text));
}

static strata_status read_block(abaqus_model *model, const deck_line *first, const char *end, int scope) {
  const deck_line *last = first;
  TRY(find_end(model->deck, &last, end));
  for (const deck_line *line = first + 1; line < last; line++)
    if (!is_data(line)) TRY(read_keyword(model, line, scope));
  return STRATA_OK;
}

static strata_status define_block(abaqus_model *model, const deck_line *line, name_kind kind, int meaning,
                                  span *name) {
  TRY(need_parameter(model->deck, line, "NAME", name));
  if (meaning_of(model, TOP_LEVEL, kind, *name) < 0)
    return define_name(model, TOP_LEVEL, kind, *name, meaning);
  return LINE_FAULT(model->deck, line, "the name '%.*s' is given twice", SPAN_ARGUMENTS(*name));
}

static strata_status read_position(const input_deck *deck, const deck_line *line, model_scope *scope) {
  double v[7];
  if (!is_data(++line)) return STRATA_OK;
  TRY(read_reals(deck, line, line->text, 3, v));
  scope->shift = vec3_of(v);
  if (!is_data(++line)) return STRATA_OK;
  TRY(read_reals(deck, line, line->text, 7, v));
  scope->pivot = vec3_of(v);
  scope->axis = unit3(minus3(vec3_of(v + 3), scope->pivot));
  scope->degrees = v[6];
  if (scope->degrees != 0 && !(norm3(scope->axis) > 0))
    return LINE_FAULT(deck, line, "the axis of the rotation needs two different points");
  return is_data(++line) ? LINE_FAULT(deck, line, "an instance has one translation and one rotation")
                         : STRATA_OK;
}

static strata_status read_instance(abaqus_model *model, const deck_line *line) {
  const input_deck *deck = model->deck;
  const int index = (int)model->scopes.count;
  model_scope scope = {0};
  span name;
  if (index > MAX_INSTANCES)
    return LINE_FAULT(deck, line, "more than the limit of %d instances", MAX_INSTANCES);
  TRY(ALLOW_PARAMETERS(deck, line, "NAME", "PART"));
  TRY(define_block(model, line, INSTANCE, index, &scope.name));
  TRY(read_position(deck, line, &scope));
  TRY(PUSH(model->scopes, scope));
  TRY(need_parameter(deck, line, "PART", &name));
  const int part = meaning_of(model, TOP_LEVEL, PART, name);
  if (part < 0) return LINE_FAULT(deck, line, "there is no part '%.*s' before this", SPAN_ARGUMENTS(name));
  TRY(read_block(model, deck->lines.at + part, "*END PART", index));
  return read_block(model, line, "*END INSTANCE", index);
}

/* Abaqus leaves out a part that has no instance. A file without any is a part on its way to an assembly. */
static strata_status place_lone_part(abaqus_model *model, const deck_line *part, int parts) {
  if (model->scopes.count > 1 || !parts) return STRATA_OK;
  if (parts == 1) return read_block(model, part, "*END PART", TOP_LEVEL);
  return LINE_FAULT(model->deck, part, "there are %d parts, but no *INSTANCE says where they lie", parts);
}

strata_status read_assembly(abaqus_model *model) {
  const input_deck *deck = model->deck;
  const deck_line *part = NULL, *assembly = NULL;
  int parts = 0;
  span name;
  if (deck->lines.count > INT_MAX) return REFUSE(deck->error, "the files have over %d lines", INT_MAX);
  TRY(PUSH(model->scopes, (model_scope){.name = span_of("")}));
  for (const deck_line *line = deck->lines.at; span_length(line->text); line++) {
    if (is_data(line)) continue;
    if (keyword_is(line, "*PART")) {
      part = line;
      parts++;
      TRY(define_block(model, line, PART, (int)(line - deck->lines.at), &name));
      TRY(find_end(deck, &line, "*END PART"));
    } else if (keyword_is(line, "*INSTANCE")) {
      TRY(read_instance(model, line));
      TRY(find_end(deck, &line, "*END INSTANCE"));
    } else {
      if (keyword_is(line, "*ASSEMBLY")) assembly = line;
      if (keyword_is(line, "*END ASSEMBLY")) assembly = NULL;
      TRY(read_keyword(model, line, TOP_LEVEL));
    }
  }
  if (assembly) return LINE_FAULT(deck, assembly, "*END ASSEMBLY is missing: is the file cut short?");
  return place_lone_part(model, part, parts);
}

/* Rodrigues's formula. Quarter turns are exact. */
vec3 place_node(const model_scope *scope, vec3 node) {
  node = plus3(node, scope->shift);
  if (scope->degrees == 0) return node;
  const double angle = fmod(scope->degrees, 360) * M_PI / 180;
  const bool square = fmod(scope->degrees, 90) == 0;
  const double c = square ? round(cos(angle)) : cos(angle), s = square ? round(sin(angle)) : sin(angle);
  const vec3 arm = minus3(node, scope->pivot), side = cross3(scope->axis, arm);
  return advanced3(advanced3(node, s, side), 1 - c, cross3(scope->axis, side));
}
