/* The ranked table of a comparison (Mitchell 1989, section 4). */
#pragma once

#include "strategies.h"

enum { EVERY_DEGREE = 100 };

typedef struct {
  char name[NAME_SIZE];
  int degree, phases; /* under hp the degree is EVERY_DEGREE */
  double constant;    /* of error = c N^-r, with the best r that the degree allows; under hp, of the next */
  double rate;        /* of error = a N^-rate; under hp, of error = c exp(-rate N^(1/3)) */
  double score;       /* the constant; under hp, the fit's error where it ends */
  double unknowns, error, work, seconds;
  char early[16]; /* why the run stopped, unless it got as far as was asked */
} ranking_row;

/* Fits a column of a solved run. */
ranking_row fit_convergence(const strata_problem *problem, const strata_run *run, const char *column);

/* Sorts them first: by degree, those that stopped early last, and then by score. */
void print_ranking(ranking_row *all, int count, const char *column);
