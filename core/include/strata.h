/* Strata: adaptive finite elements for scalar equations, systems and elasticity, on a plane domain or a
 * surface: at rest, in time, or for their modes.
 *
 *     domain + problem -> run -> snapshot
 *
 * A function that can fail returns a status and, if `error` is not NULL, writes the cause there. It then
 * leaves its other arguments as they were, and sets a handle that it was to create to NULL. Functions copy
 * what they are given. A pointer that they return belongs to the handle it came from. Every `_destroy`
 * accepts NULL.
 *
 * The library has no global state: different handles may be used from different threads, and a const handle
 * from several at once. Text is UTF-8, and numbers in it have a decimal point whatever the locale. */
#ifndef STRATA_H
#define STRATA_H

#ifdef __cplusplus
extern "C" {
#endif

#define STRATA_API __attribute__((visibility("default")))

typedef enum {
  STRATA_OK = 0,
  STRATA_BAD_INPUT,    /* a formula, option, mesh or file that cannot be used */
  STRATA_NO_MEMORY,    /* an allocation failed */
  STRATA_SOLVE_FAILED, /* the equation has no solution, or none that could be computed */
  STRATA_CANCELLED     /* the progress callback asked to stop */
} strata_status;

typedef struct {
  char message[1024];
} strata_error;

/* "major.minor.patch" */
STRATA_API const char *strata_version(void);

/* ---- Arrays: named values on points or cells ---- */

typedef enum { STRATA_ON_POINTS, STRATA_ON_CELLS } strata_place;
typedef enum { STRATA_DOUBLE, STRATA_INT, STRATA_BYTE /* unsigned char */ } strata_type;

typedef struct {
  const char *name;
  strata_place place;
  strata_type type;
  int components;
  const void *values; /* `components` values for each point or cell */
} strata_array;

/* ---- Domain: the shape, as cells or as an outline ---- */

typedef struct strata_domain strata_domain;

typedef enum {
  STRATA_POLYGON,  /* a triangle, a quadrilateral or any simple polygon, in either direction */
  STRATA_POLYLINE, /* beside polygons it names edges; alone, polylines are an outline to be meshed */
  STRATA_STRIP,    /* a triangle strip */
  STRATA_VERTICES, /* it names those points, and the boundary edges between them */

  /* Cells of an order n up to 10, with evenly spaced nodes in the order of VTK's Lagrange cells: the corners,
   * the nodes inside each edge, and those inside the cell. The last may be left out, unless the size that
   * remains is that of a whole cell of a lower order. */
  STRATA_LAGRANGE_CURVE,        /* n + 1 nodes; like a polyline, and the edge that it lies on follows it */
  STRATA_LAGRANGE_TRIANGLE,     /* (n + 1)(n + 2)/2 nodes, or 3n */
  STRATA_LAGRANGE_QUADRILATERAL /* (n + 1)^2 nodes, or 4n */
} strata_cell_kind;

STRATA_API strata_status strata_domain_create(strata_domain **domain, strata_error *error);
STRATA_API void strata_domain_destroy(strata_domain *domain);

/* Appends points, three coordinates each. They are numbered from 0. */
STRATA_API strata_status strata_domain_add_points(strata_domain *domain, int count, const double *xyz,
                                                  strata_error *error);

/* Appends `count` cells of `size` points each. A cell of size 0 only takes up a cell number. */
STRATA_API strata_status strata_domain_add_cells(strata_domain *domain, strata_cell_kind kind, int count,
                                                 int size, const int *points, strata_error *error);

/* Adds an array that formulas can use by name. No points or cells can be added after it. A named region or
 * line is a cell array that is 1 on its cells and 0 on the others. */
STRATA_API strata_status strata_domain_add_array(strata_domain *domain, const strata_array *array,
                                                 strata_error *error);

/* Reads a Gmsh .msh, Triangle .poly or .node/.ele, Abaqus .inp, Medit .mesh or .dxf file. */
STRATA_API strata_status strata_domain_read(strata_domain **domain, const char *path, strata_error *error);

/* Nonzero if the path's extension is one that strata_domain_read knows, and the file, if it exists, does not
 * begin as another format does. */
STRATA_API int strata_domain_can_read(const char *path);

STRATA_API int strata_domain_point_count(const strata_domain *domain);
STRATA_API const double *strata_domain_points(const strata_domain *domain);
STRATA_API int strata_domain_cell_count(const strata_domain *domain);

/* Returns the points of a cell, and sets its kind and size. NULL if there is no such cell. */
STRATA_API const int *strata_domain_cell_nodes(const strata_domain *domain, int cell, strata_cell_kind *kind,
                                               int *size);

/* The same for its corners alone, as a polygon, a polyline or a strip. Vertices are a polygon of size 0. */
STRATA_API const int *strata_domain_cell(const strata_domain *domain, int cell, strata_cell_kind *kind,
                                         int *size);

/* The arrays in turn; NULL after the last. */
STRATA_API const strata_array *strata_domain_array(const strata_domain *domain, int index);

/* What reading the file has left out or repaired, in turn; NULL after the last. A run repeats these. */
STRATA_API const char *strata_domain_warning(const strata_domain *domain, int index);

/* Appends one, for a reader of the caller's own. */
STRATA_API strata_status strata_domain_add_warning(strata_domain *domain, const char *text,
                                                   strata_error *error);

/* ---- Grids: to and from VTK's data sets, without VTK ---- */

/* An unstructured grid. Cell i has the points connectivity[offsets[i]] to connectivity[offsets[i + 1] - 1].
 * The arrays vtkGhostType, RationalWeights and HigherOrderDegrees mean what they do in VTK. */
typedef struct {
  const char *name; /* of its block, for formulas; or NULL */
  int point_count, cell_count, array_count;
  int single_precision; /* nonzero: the coordinates were stored as floats */
  const double *xyz;
  const double *global_ids;   /* of the points, or NULL; points whose ids differ are not joined */
  const unsigned char *types; /* VTK's numbers for them */
  const long long *offsets, *connectivity;
  const strata_array *arrays;
} strata_grid;

/* Joins the grids where they meet along edges. Points and cells are numbered through all of them. */
STRATA_API strata_status strata_domain_from_grids(strata_domain **domain, int count, const strata_grid *grids,
                                                  strata_error *error);

/* Fills in VTK's type of each cell, and one offset more than there are cells. Returns the connectivity.
 * VTK has no cell above order 2 without its inner nodes; the type of such a one is 0, the empty cell. */
STRATA_API const int *strata_domain_vtk_cells(const strata_domain *domain, unsigned char *types,
                                              int *offsets);

/* ---- Problem: the equation and how to solve it, as named options ---- */

typedef struct strata_problem strata_problem;

typedef enum {
  STRATA_OPTION_FORMULA,
  STRATA_OPTION_LINES,
  STRATA_OPTION_PATH,
  STRATA_OPTION_INTEGER,
  STRATA_OPTION_REAL,
  STRATA_OPTION_SWITCH,
  STRATA_OPTION_CHOICE
} strata_option_type;

/* ParaView's panels: that of the filter, which solves on its input, and that of the gallery. */
enum { STRATA_PANEL_FILTER = 1, STRATA_PANEL_GALLERY = 2 };

/* Later releases may append fields, so reach each option through strata_option_at. */
typedef struct {
  const char *name;
  strata_option_type type;
  const char *default_value;
  double minimum, maximum;          /* of a number */
  const char *(*choice)(int index); /* of a choice: the words in turn, NULL after the last */
  const char *help;

  /* How to show it. These may change from one release to the next. */
  const char *example;     /* a value, perhaps followed by what it is good for */
  const char *label;       /* "Max Unknowns"; without its spaces, the name of ParaView's property */
  const char *group;       /* the heading above it */
  int position;            /* from 0, in the order of display, in which a group's options are consecutive */
  int panels;              /* the STRATA_PANEL_ flags of those that have it */
  int advanced;            /* nonzero: hidden until the user asks for everything */
  int slider;              /* nonzero: a number whose range suits a slider */
  const char *placeholder; /* what an empty field shows, or NULL */
  const char *shown_if;    /* NULL, or a choice's name: a panel that has both shows this option only ... */
  const char *shown_for;   /* ... while that choice is one of these words, which spaces separate */
} strata_option;

/* The options in turn; NULL after the last. */
STRATA_API const strata_option *strata_option_at(int index);

/* A problem with every option at its default. */
STRATA_API strata_status strata_problem_create(strata_problem **problem, strata_error *error);
STRATA_API void strata_problem_destroy(strata_problem *problem);

/* Sets an option from text; NULL restores the default. Formulas are checked when a run is created, because
 * the domain supplies some of their names. */
STRATA_API strata_status strata_problem_set(strata_problem *problem, const char *name, const char *value,
                                            strata_error *error);

/* An option's text, or NULL if there is no such option. Valid until the option changes. */
STRATA_API const char *strata_problem_get(const strata_problem *problem, const char *name);

/* Replaces the line of the option `definitions` that defines `name`, or adds one before all others. */
STRATA_API strata_status strata_problem_set_definition(strata_problem *problem, const char *name,
                                                       const char *formula, strata_error *error);

/* Nonzero if the name stands in any formula or definition, in any letter case. */
STRATA_API int strata_problem_mentions(const strata_problem *problem, const char *name);

/* Sets the options that a problem file names, and leaves the others. */
STRATA_API strata_status strata_problem_load(strata_problem *problem, const char *path, strata_error *error);

/* The same for a built-in problem. */
STRATA_API strata_status strata_problem_load_gallery(strata_problem *problem, const char *name,
                                                     strata_error *error);

/* The built-in problems in turn; NULL after the last. */
STRATA_API const char *strata_gallery_name(int index);
STRATA_API const char *strata_gallery_description(int index);

/* Reads the domain that the option `mesh` names: a built-in one, or a file for strata_domain_read. */
STRATA_API strata_status strata_problem_read_domain(const strata_problem *problem, strata_domain **domain,
                                                    strata_error *error);

/* Where a phase belongs on a time axis: at its number, or with analysis = transient at its time. */
STRATA_API double strata_problem_time(const strata_problem *problem, int phase);

/* STRATA_NO_MEMORY, with advice, if the frames of a transient run with max_unknowns each would not fit in
 * this process's memory. */
STRATA_API strata_status strata_problem_check_memory(const strata_problem *problem, strata_error *error);

/* Compiled code in place of a formula: fills values[i] for the points (x[i], y[i]), which are coordinates in
 * the domain's plane. Unless the option `threads` is 1 it is called from several threads at once. */
typedef void (*strata_function)(void *context, int count, const double *x, const double *y, double *values);

typedef struct {
  strata_function value;
  strata_function dx, dy; /* may be NULL; an exact solution needs them */
  void *context;          /* must outlive every run made from the problem */
} strata_callback;

/* Makes `name` stand for the callback in every formula. */
STRATA_API strata_status strata_problem_define(strata_problem *problem, const char *name,
                                               const strata_callback *callback, strata_error *error);

/* ---- Run: the phases of one adaptive solve. Those of a transient one are its frames ---- */

typedef struct strata_run strata_run;

typedef struct {
  int phases;   /* finished so far; a transient run that must begin again for its tolerance goes back to 0 */
  int unknowns; /* of the last finished phase */
  double error_estimate; /* of the last finished phase */
  double fraction;       /* of the whole run, a guess from 0 to 1 */
} strata_progress;

/* Called after each phase and now and then within one, on the caller's thread. Nonzero cancels the run. */
typedef int (*strata_monitor)(void *context, const strata_progress *progress);

/* Checks the domain and the formulas. The run needs neither handle afterwards. */
STRATA_API strata_status strata_run_create(strata_run **run, const strata_problem *problem,
                                           const strata_domain *domain, strata_error *error);
STRATA_API void strata_run_destroy(strata_run *run);

/* Refines and solves until a limit is reached; once for each run. `monitor` may be NULL. Whatever it returns,
 * the phases that were finished can be read. */
STRATA_API strata_status strata_run_solve(strata_run *run, strata_monitor monitor, void *context,
                                          strata_error *error);

/* Nonzero if the domain alone is so large that a run is sure to end with its first phase. */
STRATA_API int strata_run_will_have_one_phase(const strata_problem *problem, const strata_domain *domain);

/* Nonzero if the formulas use that definition, array or callback, directly or through definitions. */
STRATA_API int strata_run_uses(const strata_run *run, const char *name);

STRATA_API int strata_run_phase_count(const strata_run *run);

/* Nonzero with analysis = transient. The history then has the columns "time" and "steps". */
STRATA_API int strata_run_has_frames(const strata_run *run);

/* "max_unknowns", "tolerance", "max_phases", "precision", "end_time", "cancelled", "out_of_memory" or
 * "error"; "" before the end. */
STRATA_API const char *strata_run_stop_reason(const strata_run *run);

/* What the user should know although the run went on, in turn; NULL after the last. */
STRATA_API const char *strata_run_warning(const strata_run *run, int index);

/* The names of the history's columns in turn; NULL after the last. */
STRATA_API const char *strata_run_column(const strata_run *run, int index);

/* The names of the quantities in turn; NULL after the last. Each has a column of that name, and one with
 * "_error" after it. The error is infinite if the quantity is singular, and NaN if it has no value or the
 * error is unknown. With analysis = modes they are "eigenvalue_1" and so on, and perhaps "frequency_1". */
STRATA_API const char *strata_run_quantity(const strata_run *run, int index);

/* The names of the fields in turn, such as "u", or "ux" and "uy"; NULL after the last. */
STRATA_API const char *strata_run_field(const strata_run *run, int index);

/* One entry of the history, or NaN if there is none. Here and below, phase -1 is the last. */
STRATA_API double strata_run_history(const strata_run *run, int phase, const char *column);

/* Frees a phase's mesh and values, and keeps its history. A monitor may call it, so that a long run needs no
 * more memory than a short one. */
STRATA_API void strata_run_release_phase(strata_run *run, int phase);

/* The first field at points given by three coordinates each; NaN outside the domain. Under a division other
 * than newest_vertex each call rebuilds the phase's mesh, so pass many points at once. */
STRATA_API strata_status strata_run_evaluate(const strata_run *run, int phase, int count, const double *xyz,
                                             double *values, strata_error *error);

/* The same for the field of that name; or for a mode, as "mode_2", or "mode_2_ux" among several fields. */
STRATA_API strata_status strata_run_evaluate_field(const strata_run *run, int phase, const char *field,
                                                   int count, const double *xyz, double *values,
                                                   strata_error *error);

/* ---- Snapshot: the mesh and the arrays of one phase ---- */

typedef struct strata_snapshot strata_snapshot;

/* Never solves. The snapshot may outlive the run. */
STRATA_API strata_status strata_snapshot_create(strata_snapshot **snapshot, const strata_run *run, int phase,
                                                strata_error *error);
STRATA_API void strata_snapshot_destroy(strata_snapshot *snapshot);

/* Of all its cells. Under hp it is the highest in the cell array "degree". */
STRATA_API int strata_snapshot_degree(const strata_snapshot *snapshot);
STRATA_API int strata_snapshot_point_count(const strata_snapshot *snapshot);
STRATA_API const double *strata_snapshot_points(const strata_snapshot *snapshot);
STRATA_API int strata_snapshot_cell_count(const strata_snapshot *snapshot);

/* (degree + 1)(degree + 2)/2 points for each triangle, in the order of VTK's Lagrange triangle. */
STRATA_API const int *strata_snapshot_cells(const strata_snapshot *snapshot);

/* For each triangle, the cell of the domain that it lies in; -1 where the domain was an outline. */
STRATA_API const int *strata_snapshot_source_cells(const strata_snapshot *snapshot);

/* The arrays in turn, the domain's among them; NULL after the last. */
STRATA_API const strata_array *strata_snapshot_array(const strata_snapshot *snapshot, int index);

/* The array of that name, or NULL. */
STRATA_API const strata_array *strata_snapshot_find(const strata_snapshot *snapshot, const char *name);

/* The point arrays to show first: a scalar, such as u or von_mises, and a vector, such as flux or
 * displacement. */
STRATA_API const strata_array *strata_snapshot_scalars(const strata_snapshot *snapshot);
STRATA_API const strata_array *strata_snapshot_vectors(const strata_snapshot *snapshot);

/* ---- Text: each function works like snprintf, and returns the length of the whole text ---- */

/* A problem file with the options that are not at their defaults. */
STRATA_API int strata_problem_text(const strata_problem *problem, char *text, int size);

/* The rest is for people to read, and its wording may change. First that file's settings, a line each. */
STRATA_API int strata_problem_describe(const strata_problem *problem, char *text, int size);

/* The coordinates and arrays that formulas can use, as they are typed. `domain` may be NULL. */
STRATA_API int strata_domain_describe(const strata_domain *domain, char *text, int size);

/* The last phase: its size, its error, its quantities and its fluxes, a line each. */
STRATA_API int strata_run_describe(const strata_run *run, char *text, int size);

/* "3.5912 +/- 0.0021", "singular" or "undefined". */
STRATA_API int strata_run_describe_quantity(const strata_run *run, int phase, const char *name, char *text,
                                            int size);

#ifdef __cplusplus
}
#endif

#endif
