/* The head of a rule: the words before its =, which say what it gives, and for which field. */
#pragma once

#include "form/binder.h"

enum { ALL_FIELDS = -1 };

typedef struct {
  condition_kind kind; /* DIRICHLET, FLUX or CONTACT */
  int field;
  bool is_pressure; /* the flux of each field is minus its value times that component of the normal */
  span rest;        /* after the = */
} rule_head;

strata_status parse_head(const binder *b, span line, rule_head *head);
