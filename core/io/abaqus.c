#include "io/abaqus.h"

#include "io/abaqus/arrays.h"
#include "io/abaqus/assembly.h"
#include "io/abaqus/mesh.h"
#include "io/abaqus/sets.h"

strata_status read_abaqus(strata_domain *domain, const char *path, char_list *bytes, file_fetcher fetch,
                          strata_error *error) {
  SCOPED_BY(deck_free) input_deck deck = {.path = path, .fetch = fetch, .error = error};
  SCOPED_BY(model_free) abaqus_model model = {.deck = &deck, .domain = domain};
  TRY(deck_read(&deck, bytes));
  TRY(read_assembly(&model));
  TRY(read_nodes_and_elements(&model));
  TRY(read_sets(&model));
  return sets_to_arrays(&model);
}
