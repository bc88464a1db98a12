#include "bridge/plate.h"

#include <math.h>
#include <stdio.h>
#include <string.h>
#include <unistd.h>

#include "support/check.h"
#include "support/scratch.h"
#include "vtkc/files.h"
#include "vtkc/read.h"

enum { MOST_POINTS = 1000 };

/* The label is one letter. */
static void write_block(const char *name, int left, int conductivity) {
  static const char PATTERN[] =
      "<VTKFile type='UnstructuredGrid'><UnstructuredGrid><Piece NumberOfPoints='4' NumberOfCells='2'>\n"
      "<CellData><DataArray type='Int32' Name='k' format='ascii'>%3$d %3$d</DataArray>\n"
      "<Array type='String' Name='label' format='ascii'>%4$d 0 %4$d 0</Array></CellData>\n"
      "<Points><DataArray type='Float64' NumberOfComponents='3' format='ascii'>\n"
      "%1$d 0 0 %2$d 0 0 %2$d 1 0 %1$d 1 0</DataArray></Points>\n"
      "<Cells><DataArray type='Int32' Name='connectivity' format='ascii'>0 1 2 0 2 3</DataArray>\n"
      "<DataArray type='Int32' Name='offsets' format='ascii'>3 6</DataArray>\n"
      "<DataArray type='UInt8' Name='types' format='ascii'>5 5</DataArray></Cells>\n"
      "</Piece></UnstructuredGrid></VTKFile>\n";
  char text[2 * sizeof PATTERN];
  assert_true(snprintf(text, sizeof text, PATTERN, left, left + 1, conductivity, *name) > 0);
  scratch_text(name, text);
}

void write_plate(void) {
  assert_int_equal(chdir(scratch_path(".")), 0);
  write_block("steel.vtu", 0, 10);
  write_block("wood.vtu", 1, 1);
  scratch_text("plate.vtm",
               "<VTKFile type='vtkMultiBlockDataSet' version='1.0'><vtkMultiBlockDataSet>\n"
               "<DataSet index='0' name='steel' file='steel.vtu'/>\n"
               "<DataSet index='1' name='wood' file='wood.vtu'/>\n"
               "</vtkMultiBlockDataSet></VTKFile>\n");
  scratch_text("plate.ini",
               "diffusion = k\nsource_term = 0\ndegree = 1\nmarking = uniform\nsolver = direct\n"
               "max_phases = 3\nthreads = 1\n[boundary_conditions]\nu = 0 on x == 0\nu = 11 on x == 2\n");
}

vtkDataObject *read_data(const char *path) {
  int format = 0;
  while (strcmp(vtkc_extension(format), strrchr(path, '.')) != 0) format++;
  char cause[256];
  vtkDataObject *data = vtkc_read(format, path, cause, sizeof cause);
  if (!data) fail_msg("%s: %s", path, cause);
  return data;
}

void solve_plate(solve_job *job, vtkDataObject *input) {
  job_begin(job);
  job_take_input(job, input);
  job_set(job, "reaction", "0*x");
  job_load_file(job, "plate.ini");
  assert_false(job_has_one_phase(job));
  job_solve(job, NULL, NULL);
}

typedef struct {
  double xyz[MOST_POINTS][3];
  double area;
  vtkAbstractArray *labels;
} survey;

static bool survey_cell(void *context, const vtkc_cell *cell) {
  survey *s = context;
  const double *a = s->xyz[cell->points[0]], *b = s->xyz[cell->points[1]], *c = s->xyz[cell->points[2]];
  s->area += fabs((b[0] - a[0]) * (c[1] - a[1]) - (b[1] - a[1]) * (c[0] - a[0])) / 2;
  if (s->labels)
    assert_string_equal(vtkc_get_text(s->labels, cell->index), a[0] + b[0] + c[0] < 3 ? "s" : "w");
  return true;
}

static void survey_grid(vtkDataObject *grid, survey *s) {
  assert_in_range(vtkc_count(grid, VTKC_POINTS), 3, MOST_POINTS);
  vtkc_get_points(grid, *s->xyz);
  assert_true(vtkc_each_cell(grid, survey_cell, s));
}

double check_plate(vtkDataObject *grid) {
  survey s = {.area = 0};
  survey_grid(grid, &s);
  double u[MOST_POINTS];
  vtkAbstractArray *array = vtkc_array_named(grid, VTKC_POINTS, "u");
  assert_non_null(array);
  vtkc_get_numbers(array, vtkc_array_layout(grid, array), u);
  for (int p = 0; p < vtkc_count(grid, VTKC_POINTS); p++)
    assert_near(u[p], fmax(s.xyz[p][0], 10 * s.xyz[p][0] - 9), PLATE_TOLERANCE);
  assert_non_null(vtkc_array_named(grid, VTKC_FIELD, "stop_reason"));
  return s.area;
}

void check_labels(vtkDataObject *grid) {
  survey s = {.labels = vtkc_array_named(grid, VTKC_CELLS, "label")};
  assert_non_null(s.labels);
  survey_grid(grid, &s);
}
