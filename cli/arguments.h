/* The command line of `strata solve`. Its flags come from the core's table of options. */
#pragma once

#include <stdio.h>

#include "bridge/support.h"

typedef struct {
  const char *problem; /* a gallery name, a problem file, a mesh file, or NULL */
  const char *output, *csv;
  bool quiet, help;
  char **values; /* for each option of the table, or NULL where no flag gave it */
} arguments;

/* Fails on bad usage. The values of options are checked later. */
strata_status arguments_parse(arguments *given, int count, char **words, strata_error *error);
void arguments_free(arguments *given);

void print_help(FILE *out);
