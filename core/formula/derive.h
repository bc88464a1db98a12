/* Symbolic derivatives. */
#pragma once

#include "formula/graph.h"

/* The derivative of a term. It is never NaN merely because of a branch that is not taken. */
term graph_derive(graph *g, term t, direction along);
