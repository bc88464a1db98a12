/* The command line of `strata solve`, `compare` and `sweep`. Its flags come from the core's table of options.
 */
#pragma once

#include <stdio.h>

#include "bridge/support.h"

typedef struct {
  const char *command;
  const char *problem; /* a gallery name, a problem file, a mesh file, or NULL */
  const char *output, *csv, *rank_by;
  bool quiet, help, resume, overwrite;
  const char **varied; /* the value of each --vary */
  int varied_count;
  char **values; /* for each option of the table, or NULL where no flag gave it */
} arguments;

/* Fails on bad usage. The first word is the command. The values of options are checked later. */
strata_status arguments_parse(arguments *given, int count, char **words, strata_error *error);
void arguments_free(arguments *given);

int option_count(void);

/* The index of the option that a flag without its dashes names, or -1. */
int option_of_flag(const char *flag);

void print_help(FILE *out);
