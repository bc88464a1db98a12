#include "io/abaqus/model.h"

void model_free(abaqus_model *model) {
  EACH_ITEM (set, model->sets) free(set->members.at);
  void *owned[] = {model->scopes.at,         model->cards.at,
                   model->nodes.names.at,    model->nodes.index_of.entries,
                   model->elements.names.at, model->elements.index_of.entries,
                   model->is_shell.at,       model->sets.at,
                   model->words.at,          model->word_of.entries,
                   model->meaning.entries};
  for (int i = 0; i < COUNT_OF(owned); i++) free(owned[i]);
}

static bool same_word(span a, span b) {
  if (span_length(a) != span_length(b)) return false;
  for (size_t i = 0; i < span_length(a); i++)
    if (to_lower(a.begin[i]) != to_lower(b.begin[i])) return false;
  return true;
}

/* The key that leads to the word, or is free for it. */
static uint64_t key_for(const abaqus_model *model, span name) {
  uint64_t key = 1;
  for (const char *c = name.begin; c < name.end; c++) key = hash_with(key, (unsigned char)to_lower(*c));
  for (int word; (word = map_get(&model->word_of, key)) >= 0 && !same_word(model->words.at[word], name);)
    key++;
  return key;
}

int find_word(const abaqus_model *model, span name) { return map_get(&model->word_of, key_for(model, name)); }

static uint64_t key_of_name(const abaqus_model *model, int scope, name_kind kind, span name) {
  return key_of(scope * (PART + 1) + (int)kind, find_word(model, name));
}

strata_status define_name(abaqus_model *model, int scope, name_kind kind, span name, int meaning) {
  if (find_word(model, name) < 0) {
    TRY(PUSH(model->words, name));
    TRY(map_set(&model->word_of, key_for(model, name), (int)model->words.count - 1));
  }
  return map_set(&model->meaning, key_of_name(model, scope, kind, name), meaning);
}

int meaning_of(const abaqus_model *model, int scope, name_kind kind, span name) {
  return map_get(&model->meaning, key_of_name(model, scope, kind, name));
}

int take_instance(const abaqus_model *model, int scope, span *field) {
  const char *dot = memrchr(field->begin, '.', span_length(*field));
  if (!dot) return scope;
  span name = {field->begin, dot}, rest = {dot + 1, field->end};
  if (*name.begin == '"' && span_length(name) && dot[-1] != '"' && field->end[-1] == '"' && span_length(rest))
    name.begin++, rest.end--; /* one pair of quotes is around both */
  const int instance = meaning_of(model, TOP_LEVEL, INSTANCE, without_quotes(name));
  if (instance < 0) return scope;
  *field = rest;
  return instance;
}
