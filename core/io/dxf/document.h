/* What a file defines: its layers, its blocks and where its entities are. */
#pragma once

#include "base/map.h"
#include "io/dxf/records.h"

/* A layer or a block. */
typedef struct {
  span name;
  const dxf_record *record; /* NULL for a layer that is used but not defined */
} definition;

/* Names match whatever the case of their ASCII letters. */
typedef struct {
  LIST(definition) all;
  map number_of;
} name_table;

enum { LAYER_ZERO = 0 };

typedef struct {
  dxf_file file;
  name_table layers, blocks;
  int_list sections; /* the first record in each section of entities */
  int units;         /* $INSUNITS */
} dxf_document;

strata_status read_document(dxf_document *document, char_list *bytes, strata_error *error);
void document_free(dxf_document *document);

void name_table_free(name_table *table);
bool same_name(span a, span b);

/* list_word, for a name. */
void list_dxf_name(char *list, size_t size, span name);

/* -1 if there is none. */
int find_name(const name_table *table, span name);

/* Adds the name if it is new. */
strata_status enter_name(name_table *table, span name, int *number);

static inline span layer_name(const dxf_document *document, int layer) {
  return document->layers.all.at[layer].name;
}
