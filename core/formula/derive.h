/* Symbolic derivatives. */
#pragma once

#include "formula/graph.h"

/* The derivative of a term. It is never NaN merely because of a branch that is not taken. */
term graph_derive(graph *g, term t, direction along);

/* Its derivative by one of its parts, such as an input, while all else is held. */
term graph_partial(graph *g, term t, term variable);

/* The term with those values in the place of so many inputs. */
term graph_substitute(graph *g, term t, int count, const term *variables, const term *values);
