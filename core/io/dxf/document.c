#include "io/dxf/document.h"

bool same_name(span a, span b) {
  if (span_length(a) != span_length(b)) return false;
  for (size_t i = 0; i < span_length(a); i++)
    if (to_lower(a.begin[i]) != to_lower(b.begin[i])) return false;
  return true;
}

void list_dxf_name(char *list, size_t size, span name) {
  char word[100];
  format(word, sizeof word, "%.*s", SPAN_ARGUMENTS(name));
  list_word(list, size, word);
}

void name_table_free(name_table *table) {
  free(table->all.at);
  free(table->number_of.entries);
}

/* The key that leads to the name, or a free one. */
static uint64_t key_of_name(const name_table *table, span name) {
  uint64_t key = 1;
  for (const char *c = name.begin; c < name.end; c++) key = hash_with(key, (unsigned char)to_lower(*c));
  for (int i; (i = map_get(&table->number_of, key)) >= 0 && !same_name(table->all.at[i].name, name);) key++;
  return key;
}

int find_name(const name_table *table, span name) {
  return map_get(&table->number_of, key_of_name(table, name));
}

strata_status enter_name(name_table *table, span name, int *number) {
  const uint64_t key = key_of_name(table, name);
  *number = map_get(&table->number_of, key);
  if (*number >= 0) return STRATA_OK;
  *number = (int)table->all.count;
  TRY(PUSH(table->all, (definition){name, NULL}));
  return map_set(&table->number_of, key, *number);
}

static strata_status define(name_table *table, const dxf_record *record) {
  int number;
  TRY(enter_name(table, record_text(record, 2), &number));
  table->all.at[number].record = record;
  return STRATA_OK;
}

strata_status read_document(dxf_document *document, char_list *bytes, strata_error *error) {
  int zero;
  TRY(split_records(bytes, &document->file, error));
  TRY(enter_name(&document->layers, span_of("0"), &zero));
  for (int i = 0; i < document->file.records.count; i++) {
    const dxf_record *record = &document->file.records.at[i];
    if (span_is(record->type, "LAYER")) TRY(define(&document->layers, record));
    if (span_is(record->type, "BLOCK")) TRY(define(&document->blocks, record));
    if (span_is(record->type, "$INSUNITS")) document->units = record_integer(record, 70);
    if (span_is(record->type, "SECTION") && span_is(record_text(record, 2), "ENTITIES"))
      TRY(PUSH(document->sections, i + 1));
  }
  return document->sections.count ? STRATA_OK : REFUSE(error, "the file has no section of ENTITIES");
}

void document_free(dxf_document *document) {
  dxf_file_free(&document->file);
  name_table_free(&document->layers);
  name_table_free(&document->blocks);
  free(document->sections.at);
}
