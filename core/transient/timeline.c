#include "transient/timeline.h"

#include "form/evaluate.h"
#include "transient/step.h"

/* The switches are looked at so many times, and the signals at every so many of those. */
enum { LOOKS = 8192, LOOKS_PER_SAMPLE = 16, MOST_EVENTS = 1000000 };

/* The stages have seen a peak if they have all but this share of its height. */
static const double UNSEEN = 0.3;

/* Of a signal, as a share of its size. */
static const double ROUNDING = 1e-12;

void timeline_free(timeline *line) {
  free(line->breaks.at);
  free(line->times.at);
  free(line->peaks.at);
  free(line->samples.at);
  free(line->range.at);
}

/* ---- Switches ---- */

static strata_status switches_at(const timeline *line, double time, double *values) {
  line->form->time = time;
  return evaluate_in_time(line->form, &line->form->system->in_time.switches, values);
}

static bool differ(int count, const double *a, const double *b) {
  return memcmp(a, b, (size_t)count * sizeof *a) != 0;
}

/* Finds the changes up to that time by bisection. `known` has the switches at `from`, and room for two more
 * sets. */
static strata_status find_changes(timeline *line, double from, double to, double *known,
                                  strata_error *error) {
  const dynamics *in_time = &line->form->system->in_time;
  const int count = in_time->switches.results;
  double *last = known + count, *middle = last + count;
  TRY(switches_at(line, to, last));
  while (differ(count, known, last)) {
    time_break change = {from, to};
    for (int halving = 0; halving < 80; halving++) {
      const double time = change.before + (change.after - change.before) / 2;
      if (time == change.before || time == change.after) break;
      TRY(switches_at(line, time, middle));
      *(differ(count, known, middle) ? &change.after : &change.before) = time;
    }
    TRY(switches_at(line, from = change.after, middle));
    TRY(differ(in_time->jumps, known, middle) ? PUSH(line->breaks, change) : PUSH(line->peaks, from));
    TRY(PUSH(line->times, from));
    memcpy(known, middle, (size_t)count * sizeof *known);
    if (line->times.count > MOST_EVENTS)
      return REFUSE(error, "the data switch or swing more than the limit of %d times before t = %g",
                    MOST_EVENTS, from);
  }
  return STRATA_OK;
}

static strata_status scan(timeline *line, double end, strata_error *error) {
  const int count = line->form->system->in_time.switches.results;
  SCOPED double *known = NULL;
  TRY(ALLOCATE(known, 3 * count));
  if (count) TRY(switches_at(line, 0, known));
  for (int look = 0; look < LOOKS; look++) {
    if (look % LOOKS_PER_SAMPLE == 0) TRY(PUSH(line->times, end * look / LOOKS));
    if (count) TRY(find_changes(line, end * look / LOOKS, end * (look + 1) / LOOKS, known, error));
  }
  return PUSH(line->times, end);
}

/* ---- Signals ---- */

static int series_of(const timeline *line) {
  return line->probes * line->form->system->in_time.signals.results;
}

static strata_status signals_at(const timeline *line, double time, double *values) {
  line->form->time = time;
  return form_evaluate(line->form, &line->form->system->in_time.signals,
                       &(evaluation_points){line->probes, 1, line->x, line->y, line->roots, NULL}, values);
}

static void place_probes(timeline *line) {
  const start_mesh *start = line->form->start;
  line->probes = line->form->system->in_time.signals.depends & ~(unsigned)ON_TIME ? MOST_PROBES : 1;
  for (int i = 0; i < line->probes; i++) {
    line->roots[i] = (int)(i * start->triangles.count / line->probes);
    const affine_map map = start_map(start, line->roots[i]);
    const vec2 point = affine_point(&map, even_point(i));
    line->x[i] = point.x;
    line->y[i] = point.y;
  }
}

static void find_ranges(timeline *line) {
  const int series = series_of(line);
  for (int k = 0; k < series; k++) {
    double least = INFINITY, most = -INFINITY;
    for (ptrdiff_t i = k; i < line->samples.count; i += series) {
      if (!isfinite(line->samples.at[i])) continue;
      least = smaller(least, line->samples.at[i]);
      most = larger(most, line->samples.at[i]);
    }
    line->range.at[k / line->probes] =
        larger(line->range.at[k / line->probes], 2 * k < series ? most - least : most);
  }
}

strata_status timeline_survey(timeline *line, weak_form *form, double end, strata_error *error) {
  line->form = form;
  if (!form->system->in_time.signals.results) return STRATA_OK;
  TRY(scan(line, end, error));
  place_probes(line);
  TRY(RESIZE(line->samples, line->times.count * series_of(line)));
  TRY(EXTEND(line->range, form->system->in_time.signals.results));
  for (ptrdiff_t i = 0; i < line->times.count; i++)
    TRY(signals_at(line, line->times.at[i], line->samples.at + i * series_of(line)));
  find_ranges(line);
  return STRATA_OK;
}

static ptrdiff_t first_after(const double_list *times, double time) {
  ptrdiff_t low = 0, high = times->count;
  while (low < high) {
    const ptrdiff_t middle = (low + high) / 2;
    if (times->at[middle] > time)
      high = middle;
    else
      low = middle + 1;
  }
  return low;
}

bool may_peak(const timeline *line, double from, double to) {
  return first_after(&line->peaks, from) < first_after(&line->peaks, to);
}

strata_status misses_pulse(const timeline *line, double from, double to, double share, bool *misses) {
  const ptrdiff_t first = first_after(&line->times, from), end = first_after(&line->times, to),
                  series = series_of(line);
  SCOPED double *at_stages = NULL;
  *misses = false;
  if (first == end) return STRATA_OK;
  TRY(ALLOCATE(at_stages, (STAGES - 1) * series));
  for (int stage = 0; stage < STAGES - 1; stage++)
    TRY(signals_at(line, stage_time(stage, from, to), at_stages + stage * series));
  for (ptrdiff_t k = 0; k < series / 2; k++) {
    double least = INFINITY, most = -INFINITY, beyond = 0;
    for (int stage = 0; stage < STAGES - 1; stage++) {
      least = fmin(least, at_stages[stage * series + k]);
      most = fmax(most, at_stages[stage * series + k]);
    }
    for (ptrdiff_t i = first; i < end; i++)
      beyond = fmax(beyond,
                    fmax(line->samples.at[i * series + k] - most, least - line->samples.at[i * series + k]));
    *misses |= isfinite(beyond) &&
               beyond > share * line->range.at[k / line->probes] +
                            ROUNDING * line->range.at[(series / 2 + k) / line->probes] &&
               beyond > UNSEEN * (beyond + most - least);
  }
  return STRATA_OK;
}
