/* The strategies of De Sterck, Manteuffel, McCormick, Nolting, Ruge and Tang: divide as many triangles as is
 * most efficient. Dividing the leading ones multiplies the work by eta and the squared error by gamma. The
 * modified strategies grade toward singular vertices (their section 4). */
#pragma once

#include "adapt/ranking.h"

typedef double (*efficiency_measure)(double eta, double gamma);
double work_times_error(double eta, double gamma);
double error_per_work(double eta, double gamma);

/* The count with the least measure. */
int count_efficient(const ranking *ranked, efficiency_measure measure);
