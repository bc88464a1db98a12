/* Gmsh's files, written here from the specification of their formats. */
#include "base/map.h"
#include "base/text.h"
#include "support/scratch.h"
#include "support/sketch.h"

typedef struct {
  int version; /* 2, 4 for 4.1, or 40 for 4.0 */
  bool binary, big_endian;
  int size_width;
} flavour;
static const flavour FLAVOURS[] = {{2, false, false, 8}, {2, true, false, 8},   {2, true, true, 8},
                                   {4, false, false, 8}, {4, true, false, 8},   {4, true, true, 8},
                                   {4, true, false, 4},  {40, false, false, 8}, {40, true, false, 8}};

typedef struct {
  flavour form;
  char bytes[4096];
  size_t size;
} writer;

static void put_text(writer *w, const char *text) {
  w->size = (size_t)(stpcpy(w->bytes + w->size, text) - w->bytes);
}

/* A line of numbers. Each letter of `types` is i for int, s for size_t or d for double. */
static void put(writer *w, const char *types, const double *values) {
  for (; *types; types++, values++) {
    char text[32];
    format(text, sizeof text, "%.17g%c", *values, types[1] ? ' ' : '\n');
    if (!w->form.binary) put_text(w, text);
    const int width = *types == 'd' ? 8 : *types == 's' ? w->form.size_width : 4;
    const uint64_t bits = *types == 'd' ? bits_of(*values) : (uint64_t)(int64_t)*values;
    for (int k = 0; w->form.binary && k < width; k++)
      w->bytes[w->size++] = (char)(bits >> 8 * (w->form.big_endian ? width - 1 - k : k));
  }
}
#define PUT(w, types, ...) put((w), (types), (const double[]){__VA_ARGS__})

/* The plate (0, 2) x (0, 1): a quadrangle and two triangles. Its floor is in two groups, and so is the
 * quadrangle. The tags 10 and 32 read as a line end and a space in binary. */
static const double NODES[6][4] = {{10, 0, 0, 0},  {32, 1, 0, 0}, {7, 2, 0, 0},
                                   {900, 2, 1, 0}, {5, 1, 1, 0},  {6, 0, 1, 0}};

static void put_mesh_2(writer *w) {
  static const struct {
    double type, group, entity;
    const char *types;
    double nodes[4];
  } elements[] = {
      {15, 4, 1, "i", {10}},          {1, 1, 1, "ii", {10, 32}},         {1, 2, 1, "ii", {32, 10}},
      {1, 2, 2, "ii", {7, 900}},      {3, 1, 1, "iiii", {10, 32, 5, 6}}, {3, 3, 1, "iiii", {10, 32, 5, 6}},
      {2, 3, 2, "iii", {32, 7, 900}}, {2, 3, 2, "iii", {32, 5, 900}}};
  put_text(w, "$Nodes\n6\n");
  for (int i = 0; i < 6; i++) put(w, "iddd", NODES[i]);
  put_text(w, "\n$EndNodes\n$Elements\n8\n");
  for (int i = 0; i < COUNT_OF(elements); i++) {
    if (w->form.binary)
      PUT(w, "iiii", elements[i].type, 1, 2, i + 1);
    else
      PUT(w, "iii", i + 1, elements[i].type, 2);
    PUT(w, "ii", elements[i].group, elements[i].entity);
    put(w, elements[i].types, elements[i].nodes);
  }
}

static void put_mesh_4(writer *w) {
  put_text(w, "$Entities\n");
  PUT(w, "ssss", 1, 2, 2, 0);
  PUT(w, "idddsi", 1, 0, 0, 0, 1, 4);
  PUT(w, "iddddddsiisii", 1, 0, 0, 0, 1, 0, 0, 2, 1, -2, 2, 1, -1);
  PUT(w, "iddddddsis", 2, INFINITY, 0, 0, -INFINITY, 1, 0, 1, 2, 0);
  PUT(w, "iddddddsiis", 1, 0, 0, 0, 1, 1, 0, 2, 1, 3, 0);
  PUT(w, "iddddddsis", 2, 1, 0, 0, 2, 1, 0, 1, 3, 0);
  put_text(w, "\n$EndEntities\n$Nodes\n");
  PUT(w, "ssss", 2, 6, 5, 900);
  for (int block = 0; block < 2; block++) {
    PUT(w, "iiis", 2, 1 + block, block, 3);
    for (int i = 0; i < 3; i++) put(w, "s", NODES[3 * block + i]);
    for (int i = 0; i < 3; i++)
      PUT(w, block ? "ddddd" : "ddd", NODES[3 * block + i][1], NODES[3 * block + i][2], 0, 0.5, 0.5);
  }
  put_text(w, "\n$EndNodes\n$Elements\n");
  PUT(w, "ssss", 5, 6, 1, 8);
  PUT(w, "iiisss", 0, 1, 15, 1, 1, 10);
  PUT(w, "iiissss", 1, 1, 1, 1, 2, 10, 32);
  PUT(w, "iiissss", 1, 2, 1, 1, 4, 7, 900);
  PUT(w, "iiissssss", 2, 1, 3, 1, 5, 10, 32, 5, 6);
  PUT(w, "iiisssssssss", 2, 2, 2, 2, 7, 32, 7, 900, 8, 32, 5, 900);
}

static void put_mesh_40(writer *w) {
  put_text(w, "$Entities\n");
  PUT(w, "ssss", 1, 2, 2, 0);
  PUT(w, "iddddddsi", 1, 0, 0, 0, 0, 0, 0, 1, 4);
  PUT(w, "iddddddsiis", 1, 0, 0, 0, 1, 0, 0, 2, 1, 2, 0);
  PUT(w, "iddddddsis", 2, 2, 0, 0, 2, 1, 0, 1, 2, 0);
  PUT(w, "iddddddsiis", 1, 0, 0, 0, 1, 1, 0, 2, 1, 3, 0);
  PUT(w, "iddddddsis", 2, 1, 0, 0, 2, 1, 0, 1, 3, 0);
  put_text(w, "\n$EndEntities\n$Nodes\n");
  PUT(w, "ssiiis", 1, 6, 1, 2, 0, 6);
  for (int i = 0; i < 6; i++) put(w, "iddd", NODES[i]);
  put_text(w, "\n$EndNodes\n$Elements\n");
  PUT(w, "ss", 5, 6);
  PUT(w, "iiisii", 1, 0, 15, 1, 1, 10);
  PUT(w, "iiisiii", 1, 1, 1, 1, 2, 10, 32);
  PUT(w, "iiisiii", 2, 1, 1, 1, 4, 7, 900);
  PUT(w, "iiisiiiii", 1, 2, 3, 1, 5, 10, 32, 5, 6);
  PUT(w, "iiisiiiiiiii", 2, 2, 2, 2, 7, 32, 7, 900, 8, 32, 5, 900);
}

/* The right side, which has a line, repeats the left, which has none. */
static void put_link(writer *w) {
  static const double SHIFT[16] = {1, 0, 0, 2, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1};
  const flavour form = w->form;
  w->form.binary = form.binary && form.version != 2;
  put_text(w, "$Periodic\n");
  PUT(w, form.version == 4 ? "siii" : "iiii", 1, 1, 2, 3);
  if (form.version == 4 || w->form.binary)
    PUT(w, "s", form.version == 4 ? 16 : -1);
  else
    put_text(w, "Affine ");
  put(w, "dddddddddddddddd", SHIFT);
  PUT(w, form.version == 4 ? "sssss" : "siiii", 2, 7, 10, 900, 6);
  put_text(w, "\n$EndPeriodic\n");
  w->form = form;
}

static writer plate(flavour form) {
  writer w = {form, "", 0};
  char header[40];
  format(header, sizeof header, "$MeshFormat\n%s %d %d\n",
         form.version == 2   ? "2.2"
         : form.version == 4 ? "4.1"
                             : "4",
         form.binary, form.size_width);
  put_text(&w, header);
  if (form.binary) PUT(&w, "i", 1);
  put_text(&w,
           "\n$EndMeshFormat\n$Comments\n$Nodes\n$EndElements\n$EndComments\n$PhysicalNames\n5\n0 4 "
           "\"tip\"\n1 1 \"Kühlung\"\n"
           "1 2 \"outer wall\"\n2 1 \"steel\"\n2 3 \"all\"\n$EndPhysicalNames\n");
  (form.version == 2 ? put_mesh_2 : form.version == 4 ? put_mesh_4 : put_mesh_40)(&w);
  put_text(&w, "\n$EndElements\n");
  put_link(&w);
  put_text(&w, "$NodeData\n1\n\"T\"\n1\n0.0\n3\n0\n1\n6\n");
  for (int i = 0; i < 6; i++) PUT(&w, "id", NODES[i][0], NODES[i][1] + 10 * NODES[i][2]);
  put_text(&w, "\n$EndNodeData\n$ElementData\n1\n\"k\"\n0\n4\n0\n1\n3\n0\n");
  PUT(&w, "idid", 5, 0, 7, 0);
  PUT(&w, "id", 8, 2.5);
  put_text(&w, "\n$EndElementData\n");
  return w;
}

static built build_file(const char *path) { return build_mesh(read_domain(path), MERGE_AUTO, false); }

static double cell_value(const strata_domain *domain, const char *name, int cell) {
  for (ptrdiff_t i = 0; i < domain->arrays.count; i++)
    if (span_is(span_of(domain->arrays.at[i].name), name)) return array_value(&domain->arrays.at[i], cell, 0);
  return NAN;
}

/* The tip is the last cell, after two lines, three surfaces and the line of the left side. */
static void check_tip(const char *path) {
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(path);
  strata_cell_kind kind;
  int size;
  assert_null(strata_domain_warning(domain, 0));
  assert_int_equal(strata_domain_cell_count(domain), 7);
  assert_int_equal(*strata_domain_cell_nodes(domain, 6, &kind, &size), 0);
  assert_true(kind == STRATA_VERTICES && size == 1);
  for (int cell = 0; cell < 7; cell++) {
    assert_near(cell_value(domain, "tip", cell), cell == 6, 0);
    assert_near(cell_value(domain, "point_marker", cell), cell == 6 ? 4 : 0, 0);
  }
  assert_near(cell_value(domain, "marker", 6), 0, 0);
  assert_near(cell_value(domain, "region", 6), 0, 0);
}

static void check_plate(const char *path) {
  check_tip(path);
  BUILT b = build_file(path);
  assert_shape(b, 2, 6);
  assert_string_equal(b.warnings, "");
  assert_near(area_where(&b.mesh, "steel", 1), 1, 0);
  assert_near(area_where(&b.mesh, "all", 1), 2, 0);
  assert_near(area_where(&b.mesh, "region", 1), 1, 0);
  assert_near(area_where(&b.mesh, "region", 3), 1, 0);
  assert_near(area_where(&b.mesh, "k", 2.5), 0.5, 0);
  assert_near(length_where(&b.mesh, "Kühlung", 1), 1, 0);
  assert_near(length_where(&b.mesh, "outer wall", 1), 2, 0);
  assert_near(length_where(&b.mesh, "marker", 2), 1, 0);
  assert_near(length_where(&b.mesh, "periodic_pair", 1), 1, 0);
  assert_near(length_where(&b.mesh, "periodic_pair", -1), 1, 0);
  assert_near(point_array_at(&b.mesh, 1.25, 0.5), 6.25, 1e-14);
}

TEST(every_flavour_gives_the_same_groups_and_data) {
  for (int i = 0; i < COUNT_OF(FLAVOURS); i++) {
    const writer w = plate(FLAVOURS[i]);
    check_plate(scratch_bytes("plate.msh", w.bytes, w.size));
    for (int form = 0; !w.form.binary && scratch_saved_as(form, "plate.msh", w.bytes); form++)
      check_plate(scratch_path("plate.msh"));
  }
}

/* But between the sections that follow the elements, where it is a whole file. */
TEST(a_file_cut_short_anywhere_is_refused_with_the_line) {
  for (int i = 0; i < COUNT_OF(FLAVOURS); i++) {
    const writer w = plate(FLAVOURS[i]);
    const char *data = memmem(w.bytes, w.size, "\n$NodeData", 10),
               *link = memmem(w.bytes, w.size, "\n$Periodic", 10),
               *more = memmem(w.bytes, w.size, "\n$ElementData", 13);
    for (const char *end = w.bytes; end < w.bytes + w.size - 1; end++)
      if (end != data && end != data + 1 && end != more && end != more + 1 && end != link && end != link + 1)
        assert_contains(refusal_of_file(scratch_bytes("cut.msh", w.bytes, (size_t)(end - w.bytes))).message,
                        "cut.msh: line ");
  }
}

#define FORMAT_2 "$MeshFormat\n2.2 0 8\n$EndMeshFormat\n"
#define FORMAT_4 "$MeshFormat\n4.1 0 8\n$EndMeshFormat\n"
#define SQUARE FORMAT_2 "$Nodes\n5\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n5 9 9 9\n$EndNodes\n"
#define ELEMENTS(text) "$Elements\n" text "$EndElements\n"

static built build_text(const char *text) { return build_file(scratch_text("a.msh", text)); }

static void assert_warned(const char *text, const char *part) {
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(scratch_text("a.msh", text));
  assert_int_equal(domain->warnings.count, 1);
  assert_contains(strata_domain_warning(domain, 0), part);
}

TEST(formats_1_and_2_0_have_groups_too) {
  BUILT first = build_text(
      "$NOD\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$ENDNOD\n$ELM\n4\n"
      "1 1 7 1 2 1 2\n2 2 5 1 3 1 2 3\n3 2 6 2 3 1 3 4\n4 2 8 2 3 1 3 4\n$ENDELM\n");
  assert_shape(first, 1, 4);
  assert_near(area_where(&first.mesh, "region", 6), 0.5, 0);
  assert_near(length_where(&first.mesh, "marker", 7), 1, 0);
  BUILT second = build_text(
      "$MeshFormat\n2 0 8\n$EndMeshFormat\n$PhysicalNames\n2\n7 \"floor\"\n5 \"2 cm\"\n"
      "$EndPhysicalNames\n$Nodes\n4\n1 0 0 0\n2 1 0 0\n3 1 1 0\n4 0 1 0\n$EndNodes\n" ELEMENTS(
          "3\n1 1 3 7 1 0 1 2\n2 2 3 5 1 0 1 2 3\n3 2 3 6 2 0 1 3 4\n"));
  assert_near(area_where(&second.mesh, "2 cm", 1), 0.5, 0);
  assert_near(length_where(&second.mesh, "floor", 1), 1, 0);
}

TEST(points_share_a_name_with_lines_and_need_a_group) {
  SCOPED_BY(domain_release)
  strata_domain *domain = read_domain(scratch_text(
      "a.msh", SQUARE "$PhysicalNames\n2\n0 3 \"hot\"\n1 1 \"hot\"\n$EndPhysicalNames\n" ELEMENTS(
                   "5\n1 15 2 0 1 1\n2 15 2 2 3 3\n3 15 2 3 3 3\n4 1 2 1 1 1 2\n5 3 2 1 1 1 2 3 4\n")));
  assert_int_equal(strata_domain_cell_count(domain), 3);
  for (int cell = 0; cell < 3; cell++) assert_near(cell_value(domain, "hot", cell), cell != 1, 0);
  assert_near(cell_value(domain, "point_marker", 2), 2, 0);
  BUILT b = build_text(SQUARE ELEMENTS("2\n1 15 2 0 1 1\n2 3 2 1 1 1 2 3 4\n"));
  assert_null(arrays_find(&b.mesh.arrays, "point_marker", STRATA_ON_CELLS));
}

#define STEP(step, entries) "$NodeData\n1\n\"T\"\n0\n3\n" #step "\n1\n" entries "$EndNodeData\n"

TEST(the_last_step_stands_alone_and_may_come_in_parts) {
  static const char TEXT[] = SQUARE ELEMENTS("1\n1 3 0 1 2 3 4\n") STEP(0, "2\n1 7\n2 7\n")
      STEP(1, "1\n1 1\n") STEP(0, "2\n3 7\n4 7\n") STEP(1, "1\n3 3\n");
  SCOPED_BY(domain_release) strata_domain *domain = read_domain(scratch_text("a.msh", TEXT));
  assert_memory_equal(strata_domain_array(domain, 0)->values, ((double[]){1, 0, 3, 0}), 4 * sizeof(double));
  assert_int_equal(domain->warnings.count, 2);
  assert_contains(strata_domain_warning(domain, 0), "only the last time step is read of the data T");
  assert_contains(strata_domain_warning(domain, 1), "have no value in the data T, and get 0");
}

#define NAMED "$PhysicalNames\n2\n2 1 \"a\"\n2 2 \"b\"\n$EndPhysicalNames\n"

TEST(what_is_left_out_gets_a_warning) {
  assert_warned(SQUARE NAMED ELEMENTS("1\n1 3 2 0 1 1 2 3 4\n"),
                "groups a, b: Gmsh drops every element's group");
  assert_warned(SQUARE NAMED ELEMENTS("1\n1 3 2 1 1 1 2 3 4\n"), "no elements in the physical groups b");
  assert_warned(
      SQUARE ELEMENTS(
          "1\n1 3 0 1 2 3 4\n") "$ElementNodeData\n$EndElementNodeData\n$Mine\n$EndMine\n$Mine\n$EndMine\n",
      "ignored: $ElementNodeData, $Mine");
  assert_warned(FORMAT_4
                "$Entities\n0 1 1 0\n1 0 0 0 1 1 0 1 1 0\n1 0 0 0 1 1 0 0 0\n$EndEntities\n"
                "$Nodes\n1 3 1 3\n1 1 0 3\n1 2 3\n0 0 0 1 0 0 0 1 0\n$EndNodes\n" ELEMENTS(
                    "1 3 1 3\n1 1 1 3\n1 1 2\n2 2 3\n3 3 1\n"),
                "Physical Surface. Its lines are meshed");
}

TEST(a_piece_of_a_partition_has_the_tag_of_its_parent) {
  BUILT b = build_text(
      FORMAT_4
      "$PartitionedEntities\n2\n0\n0 2 2 0\n5 2 1 2 1 2 0 0 0 1 1 0 0 0\n6 1 3 1 1 0 0 0 1 0 0 0 0\n"
      "7 2 1 1 1 0 0 0 1 1 0 0 0\n8 2 1 1 2 0 0 0 1 1 0 0 0\n$EndPartitionedEntities\n"
      "$Nodes\n1 4 1 4\n2 7 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes\n" ELEMENTS(
          "4 4 1 4\n1 5 1 1\n1 1 3\n1 6 1 1\n2 1 2\n2 7 2 1\n3 1 2 3\n2 8 2 1\n4 1 3 4\n"));
  assert_near(area_where(&b.mesh, "region", 1), 1, 0);
  assert_near(length_where(&b.mesh, "marker", 3), 1, 0);
  assert_near(length_where(&b.mesh, "marker", 0), M_SQRT2, 1e-15);
}

TEST(without_groups_the_tags_are_those_of_the_entities) {
  BUILT b = build_text(SQUARE ELEMENTS("3\n1 1 2 0 8 1 2\n2 2 2 0 5 1 2 3\n3 2 2 0 6 1 3 4\n"));
  assert_near(area_where(&b.mesh, "region", 6), 0.5, 0);
  assert_near(length_where(&b.mesh, "marker", 8), 1, 0);
}

TEST(a_group_without_a_name_gets_one_where_another_hides_it) {
  BUILT b = build_text(SQUARE ELEMENTS("4\n1 3 0 1 2 3 4\n2 1 2 7 1 1 2\n3 1 2 8 1 1 2\n4 1 2 8 2 2 3\n"));
  assert_near(length_where(&b.mesh, "marker", 7), 1, 0);
  assert_near(length_where(&b.mesh, "marker_8", 1), 2, 0);
}

TEST(names_that_clash_are_all_kept) {
  BUILT b = build_text(SQUARE
                       "$PhysicalNames\n1\n2 7 \"region\"\n$EndPhysicalNames\n"
                       "$ElementData\n1\n\"region\"\n0\n3\n0\n1\n1\n1 0.5\n$EndElementData\n" ELEMENTS(
                           "1\n1 3 2 7 1 1 2 3 4\n"));
  assert_near(area_where(&b.mesh, "region", 7), 1, 0);
  assert_near(area_where(&b.mesh, "region_", 1), 1, 0);
  assert_near(area_where(&b.mesh, "region__", 0.5), 1, 0);
}

TEST(a_file_of_lines_alone_is_an_outline) {
  BUILT b = build_text(SQUARE ELEMENTS("4\n1 1 1 7 1 2\n2 1 1 8 2 3\n3 1 1 8 3 4\n4 1 1 8 4 1\n"));
  assert_shape(b, 1, 4);
  assert_near(length_where(&b.mesh, "marker", 8), 3, 0);
}

TEST(a_border_between_partitions_is_in_no_group) {
  BUILT b =
      build_text(FORMAT_4
                 "$PhysicalNames\n2\n1 1 \"wall\"\n2 1 \"plate\"\n$EndPhysicalNames\n"
                 "$PartitionedEntities\n2\n1\n9 1\n0 1 1 0\n5 2 1 2 1 2 0 0 0 1 1 0 1 1 0\n6 2 1 1 1 0 0 0 1 "
                 "1 0 1 1 0\n$EndPartitionedEntities\n"
                 "$Nodes\n1 4 1 4\n2 6 0 4\n1\n2\n3\n4\n0 0 0\n1 0 0\n1 1 0\n0 1 0\n$EndNodes\n" ELEMENTS(
                     "2 3 1 3\n1 5 1 1\n1 1 3\n2 6 2 2\n2 1 2 3\n3 1 3 4\n"));
  assert_near(area_where(&b.mesh, "plate", 1), 1, 0);
  assert_near(length_where(&b.mesh, "wall", 1), 0, 0);
}

TEST(a_faulty_file_is_refused_with_the_line) {
  static const char *const cases[][2] = {
      {"solid part\n", "not a Gmsh file"},
      {"$Nodes\n0\n$EndNodes\n", "line 2: a Gmsh file begins with $MeshFormat"},
      {"$MeshFormat\n3 0 8\n$EndMeshFormat\n", "line 2: this is MSH format 3; save it as 4.1 or 2.2"},
      {"$NOD\n0\n$ENDNOD\n$ELM\n1\n1 2 1 1 4 1 2 3 4\n", "line 6: element 1 has 4 nodes, but its type has 3"},
      {SQUARE ELEMENTS("2\n1 1 1 7 1 2\n2 1 1 8 3 4\n"), "add a Physical Surface"},
      {SQUARE ELEMENTS("1\n1 8 0 1 2 6\n"), "line 14: element 1 uses node 6"},
      {"$MeshFormat\n2.2 1 4\n", "numbers of 4 bytes"},
      {"$MeshFormat\n4.1 1 8\n1   \n$EndMeshFormat\n", "the binary data are damaged"},
      {FORMAT_2 "$Nodes\n999999999999\n1 0 0 0\n$EndNodes\n", "line 5: the count 999999999999 does not fit"},
      {FORMAT_4 "$Nodes\n1 1 1 1\n2 1 0 2000000000\n$EndNodes\n",
       "line 6: the count 2000000000 does not fit"},
      {FORMAT_2 "$Nodes\n1\n1 0,5 0 0\n$EndNodes\n", "line 6: expected a number, not '0,5'"},
      {FORMAT_2 "$Nodes\n1\n1 0 0 0\n2 0 0 0\n$EndNodes\n", "expected $EndNodes"},
      {FORMAT_2 "$Nodes\n2\n1 0 0 0\n1 1 0 0\n$EndNodes\n", "line 7: node 1 is given twice"},
      {SQUARE, "without any lines, triangles or quadrangles"},
      {SQUARE ELEMENTS("1\n1 2 0 1 2 6\n"), "line 14: element 1 uses node 6, which is not in the file"},
      {SQUARE ELEMENTS("1\n1 4 0 1 2 3 5\n"),
       "line 14: element type 4 is not a point, line, triangle or quadrangle; a 3-D"},
      {SQUARE "$NodeData\n0\n0\n3\n0\n10\n0\n$EndNodeData\n", "1 to 9 components, not 10"}};
  for (int i = 0; i < COUNT_OF(cases); i++)
    assert_contains(refusal_of_file(scratch_text("bad.msh", cases[i][0])).message, cases[i][1]);
}

static strata_error refusal_of_repeats(const char *head, const char *before, const char *after, int count,
                                       const char *tail) {
  SCOPED char *text = allocate(1 << 20, 1);
  assert_non_null(text);
  char *end = stpcpy(text, head);
  for (int i = 1; i <= count; i++, end += strlen(end)) format(end, 200, "%s%d%s", before, i, after);
  stpcpy(end, tail);
  return refusal_of_file(scratch_text("many.msh", text));
}

TEST(groups_and_arrays_are_limited) {
  assert_contains(refusal_of_repeats(SQUARE ELEMENTS("1\n1 3 0 1 2 3 4\n"), "$NodeData\n1\n",
                                     "\n0\n0\n$EndNodeData\n", 4097, "")
                      .message,
                  "limit of 4096 groups and arrays");
  assert_contains(
      refusal_of_repeats(FORMAT_4 "$Entities\n1 0 0 0\n1 0 0 0 257", " ", "", 257, " 0\n$EndEntities\n")
          .message,
      "limit of 256 groups");
}

int main(void) {
  const struct CMUnitTest tests[] = {
      cmocka_unit_test(every_flavour_gives_the_same_groups_and_data),
      cmocka_unit_test(a_file_cut_short_anywhere_is_refused_with_the_line),
      cmocka_unit_test(formats_1_and_2_0_have_groups_too),
      cmocka_unit_test(points_share_a_name_with_lines_and_need_a_group),
      cmocka_unit_test(the_last_step_stands_alone_and_may_come_in_parts),
      cmocka_unit_test(what_is_left_out_gets_a_warning),
      cmocka_unit_test(a_piece_of_a_partition_has_the_tag_of_its_parent),
      cmocka_unit_test(without_groups_the_tags_are_those_of_the_entities),
      cmocka_unit_test(a_group_without_a_name_gets_one_where_another_hides_it),
      cmocka_unit_test(names_that_clash_are_all_kept),
      cmocka_unit_test(a_file_of_lines_alone_is_an_outline),
      cmocka_unit_test(a_border_between_partitions_is_in_no_group),
      cmocka_unit_test(a_faulty_file_is_refused_with_the_line),
      cmocka_unit_test(groups_and_arrays_are_limited),
  };
  return cmocka_run_group_tests(tests, NULL, NULL);
}
