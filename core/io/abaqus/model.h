/* What the steps of the reader share. Numbers and names belong to a scope: an instance, or the top level. */
#pragma once

#include "base/map.h"
#include "base/vec3.h"
#include "domain/domain.h"
#include "io/abaqus/deck.h"

enum { TOP_LEVEL = 0 };

typedef struct {
  span name;
  vec3 shift, pivot, axis; /* a node is shifted, and then turned about the axis through the pivot */
  double degrees;
} model_scope;

typedef enum { NODE_CARD, ELEMENT_CARD, NSET_CARD, ELSET_CARD, SURFACE_CARD } card_kind;

/* A keyword with its data. One in a part has a card for each instance. */
typedef struct {
  card_kind kind;
  const deck_line *line;
  int scope;
  int first, end; /* the cells that it defines */
} card;

/* Each kind has its own names. Of those that share one, the first kind keeps it in formulas. */
typedef enum { SURFACE, NODE_SET, ELEMENT_SET, INSTANCE, PART } name_kind;

typedef struct {
  span name;
  name_kind kind;
  int scope;
  bool of_points;
  bool internal, hidden;
  int_list members; /* points or cells */
} model_set;

/* Of a node or an element, in the file. */
typedef struct {
  int scope, label;
} item_name;

/* The nodes, which are the domain's points, or the elements, which are its first cells. */
typedef struct {
  LIST(item_name) names;
  map index_of; /* by key_of(scope, label) */
} numbering;

typedef struct {
  const input_deck *deck;
  strata_domain *domain;
  LIST(model_scope) scopes;
  LIST(card) cards;
  numbering nodes, elements;
  byte_list is_shell; /* for each element */
  LIST(model_set) sets;
  LIST(span) words; /* the names, each once whatever its case */
  map word_of;      /* by a hash */
  map meaning;      /* by scope, kind and word */
} abaqus_model;

void model_free(abaqus_model *model);

/* Gives a name a meaning that is not negative, and finds it again; -1 if it has none. */
strata_status define_name(abaqus_model *model, int scope, name_kind kind, span name, int meaning);
int meaning_of(const abaqus_model *model, int scope, name_kind kind, span name);

/* The same for all spellings of a name that has been defined. */
int find_word(const abaqus_model *model, span name);

/* If the field is "instance.rest", leaves the rest and returns the instance's scope; else `scope`. */
int take_instance(const abaqus_model *model, int scope, span *field);

/* The point or cell, or -1. */
static inline int find_item(const numbering *items, int scope, int label) {
  return map_get(&items->index_of, key_of(scope, label));
}
