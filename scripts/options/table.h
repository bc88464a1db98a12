/* The table of options in the order of display. */
#pragma once

#include <stddef.h>

#include "strata.h"

/* NULL after the last. */
static inline const strata_option *option_shown_at(int position) {
  const strata_option *option;
  for (int i = 0; (option = strata_option_at(i)); i++)
    if (option->position == position) break;
  return option;
}
