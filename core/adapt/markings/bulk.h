/* Doerfler's strategy: the fewest triangles that hold a given fraction of the squared error. */
#pragma once

#include "adapt/ranking.h"

/* The fewest whose squared indicators make up that fraction of the sum. */
int count_bulk(const ranking *ranked, double fraction);
