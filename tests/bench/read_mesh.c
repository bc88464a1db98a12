/* Times reading and checking meshes at two sizes, the second four times the first. Linear work shows as a
 * ratio of about 4. usage: read_mesh [TRIANGLES [CASE]]     the larger size, a million by default */
#include <stdio.h>
#include <unistd.h>

#include "clock.h"
#include "domain/build.h"

static strata_error error;

static void need(bool success) {
  if (success) return;
  (void)fprintf(stderr, "read_mesh: %s\n", *error.message ? error.message : "cannot write a file");
  exit(1);
}

static int point(strata_domain *d, double x, double y) {
  need(!strata_domain_add_points(d, 1, (double[]){x, y, 0}, &error));
  return strata_domain_point_count(d) - 1;
}

static void cell(strata_domain *d, strata_cell_kind kind, int size, const int *v) {
  need(!strata_domain_add_cells(d, kind, 1, size, v, &error));
}

/* Turned, so that coordinates have all their digits and no edge follows an axis. */
static int turned(strata_domain *d, double x, double y) {
  return point(d, x * cos(0.7) - y * sin(0.7), x * sin(0.7) + y * cos(0.7));
}

static void lattice(strata_domain *d, int columns, int rows, double height) {
  for (int j = 0; j <= rows; j++)
    for (int i = 0; i <= columns; i++) turned(d, i, j * height);
  for (int k = 0; k < columns * rows; k++) {
    const int p = k + k / columns, above = p + columns + 1;
    cell(d, STRATA_POLYGON, 3, (int[]){p, p + 1, above + 1});
    cell(d, STRATA_POLYGON, 3, (int[]){p, above + 1, above});
  }
}

static void grid(strata_domain *d, int n) { lattice(d, (int)sqrt(n / 2.0), (int)sqrt(n / 2.0), 1); }
static void strip(strata_domain *d, int n) { lattice(d, n / 2, 1, 1); }
static void slivers(strata_domain *d, int n) { lattice(d, n / 2, 1, n / 2.0); }

static void soup(strata_domain *d, int n) {
  const int side = (int)sqrt(n / 2.0);
  for (int j = 0; j < side; j++)
    for (int i = 0; i < 2 * side; i++) {
      const int x = i / 2, upper = i % 2;
      const int v[3] = {turned(d, x, j), turned(d, x + 1, j + 1), turned(d, x + 1 - upper, j + upper)};
      cell(d, STRATA_POLYGON, 3, v);
    }
}

static void fan(strata_domain *d, int n) {
  point(d, 0, 0);
  for (int i = 0; i <= n; i++) point(d, 1, (double)i / n);
  for (int i = 1; i <= n; i++) cell(d, STRATA_POLYGON, 3, (int[]){0, i, i + 1});
}

static void hexagons(strata_domain *d, int n) {
  const int side = (int)sqrt(n / 4.0), width = 2 * side + 2;
  for (int j = 0; j <= side; j++)
    for (int i = 0; i < width; i++) turned(d, i, 2 * j + (i + j) % 2 * -0.5);
  for (int j = 0; j < side; j++)
    for (int i = 0; i < side; i++) {
      const int p = j * width + 2 * i + j % 2;
      cell(d, STRATA_POLYGON, 6, (int[]){p, p + 1, p + 2, p + width + 2, p + width + 1, p + width});
    }
}

/* Of a point for every ten triangles of the other cases. */
static void loop(strata_domain *d, int n, double ripple) {
  const int points = n / 10;
  for (int i = 0; i < points; i++) {
    const double angle = 2 * M_PI * i / points, r = 1 + ripple * (sin(7 * angle) + sin(301 * angle) / 5);
    point(d, r * cos(angle), r * sin(angle));
  }
  for (int i = 0; i < points; i++) cell(d, STRATA_POLYLINE, 2, (int[]){i, (i + 1) % points});
}

static void circle(strata_domain *d, int n) { loop(d, n, 0); }
static void coast(strata_domain *d, int n) { loop(d, n, 0.2); }

static void write_points(FILE *file, const strata_domain *d, const char *end) {
  const double *xyz = strata_domain_points(d);
  for (int p = 1; p <= strata_domain_point_count(d); p++, xyz += 3)
    need(fprintf(file, "%d %.17g %.17g%s\n", p, xyz[0], xyz[1], end) > 0);
}

static void write_triangles(FILE *file, const strata_domain *d, const char *tags) {
  const int *v = d->corners.at;
  for (int t = 1; t <= strata_domain_cell_count(d); t++, v += 3)
    need(fprintf(file, "%d%s %d %d %d\n", t, tags, v[0] + 1, v[1] + 1, v[2] + 1) > 0);
}

static void write_gmsh(const strata_domain *d) {
  FILE *file = fopen("mesh.msh", "we");
  need(file &&
       fprintf(file, "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n$Nodes\n%d\n", strata_domain_point_count(d)) > 0);
  write_points(file, d, " 0");
  need(fprintf(file, "$EndNodes\n$Elements\n%d\n", strata_domain_cell_count(d)) > 0);
  write_triangles(file, d, " 2 2 1 1");
  need(fputs("$EndElements\n", file) >= 0 && !fclose(file));
}

static void write_triangle(const strata_domain *d) {
  FILE *node = fopen("mesh.node", "we"), *ele = fopen("mesh.ele", "we");
  need(node && ele && fprintf(node, "%d 2 0 0\n", strata_domain_point_count(d)) > 0 &&
       fprintf(ele, "%d 3 0\n", strata_domain_cell_count(d)) > 0);
  write_points(node, d, "");
  write_triangles(ele, d, "");
  need(!fclose(node) && !fclose(ele));
}

typedef struct {
  const char *name;
  void (*shape)(strata_domain *, int triangles);
  void (*write)(const strata_domain *); /* the file of that name */
} trial;

static const trial TRIALS[] = {{"mesh.msh", grid, write_gmsh},
                               {"mesh.node", grid, write_triangle},
                               {"soup", soup, NULL},
                               {"hexagons", hexagons, NULL},
                               {"fan", fan, NULL},
                               {"strip", strip, NULL},
                               {"slivers", slivers, NULL},
                               {"circle", circle, NULL},
                               {"coast", coast, NULL}};

static double time_trial(const trial *t, int size) {
  SCOPED_BY(domain_release) strata_domain *made = NULL;
  SCOPED_BY(domain_release) strata_domain *read = NULL;
  SCOPED_BY(start_free) start_mesh mesh = {0};
  SCOPED_BY(warnings_free) warning_list warnings = {0};
  need(!strata_domain_create(&made, &error));
  t->shape(made, size);
  if (t->write) t->write(made);
  const double start = seconds_now();
  if (t->write) need(!strata_domain_read(&read, t->name, &error));
  const double reading = seconds_now() - start;
  need(!start_build(&mesh, read ? read : made, MERGE_AUTO, false, &warnings, &error));
  const double total = seconds_now() - start;
  printf(" %10td %6.2f %6.2f", mesh.triangles.count, reading, total - reading);
  return total;
}

int main(int count, char **arguments) {
  const int size = count > 1 ? (int)strtol(arguments[1], NULL, 10) : 1000000;
  char folder[] = P_tmpdir "/strata-XXXXXX";
  need(mkdtemp(folder) && !chdir(folder));
  printf("%-10s  triangles   read  check  triangles   read  check  ratio\n", "seconds");
  for (const trial *t = TRIALS; t < TRIALS + COUNT_OF(TRIALS); t++) {
    if (count > 2 && strcmp(arguments[2], t->name) != 0) continue;
    printf("%-10s", t->name);
    const double small = time_trial(t, size / 4);
    printf(" %6.1f\n", time_trial(t, size) / small);
    (void)fflush(stdout);
  }
  unlink("mesh.msh");
  unlink("mesh.node");
  unlink("mesh.ele");
  return rmdir(folder) != 0;
}
