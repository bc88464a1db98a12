/* Mesh files. Each reader fills an empty domain from a file's bytes, which it may change. */
#pragma once

#include "base/text.h"
#include "domain/domain.h"

/* Limits that keep a small file from taking much memory. */
enum { MAX_FILE_ARRAYS = 4096, MAX_FILE_VALUES = 1000000000, MAX_ENTITY_GROUPS = 256 };

/* Fetches the file with the same name and another extension. Leaves `bytes` empty if there is none. */
typedef strata_status (*companion_reader)(const char *path, const char *extension, char_list *bytes,
                                          strata_error *error);

/* Chooses the reader by the extension of `path`. */
strata_status domain_parse(strata_domain **domain, const char *path, char_list *bytes,
                           companion_reader companion, strata_error *error);

strata_status read_gmsh(strata_domain *domain, char_list *bytes, strata_error *error);

/* The texts of Triangle's files; those that are missing are empty. */
typedef struct {
  span node, ele, poly, edge;
} triangle_files;
strata_status read_triangle_outline(strata_domain *domain, const triangle_files *files, strata_error *error);
strata_status read_triangle_mesh(strata_domain *domain, const triangle_files *files, strata_error *error);
