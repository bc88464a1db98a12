#include "io/dxf/cells.h"

#include "io/file_limits.h"

typedef struct {
  int cell, layer;
} member;

typedef struct {
  strata_domain *domain;
  const network *net;
  int *point_of; /* each vertex, plus 1 */
  LIST(member) members;
} builder;

static void builder_free(builder *b) {
  free(b->point_of);
  free(b->members.at);
}

static strata_status add_point(builder *b, vec2 at, int *point) {
  *point = strata_domain_point_count(b->domain);
  return strata_domain_add_points(b->domain, 1, (double[]){at.x, at.y, b->net->drawing->z}, b->net->error);
}

static strata_status add_vertices(builder *b, int count, const int *vertices, int *points) {
  for (int k = 0; k < count; k++) {
    points[k] = b->point_of[vertices[k]] - 1;
    if (points[k] < 0) TRY(add_point(b, b->net->points.at[vertices[k]], &points[k]));
    b->point_of[vertices[k]] = points[k] + 1;
  }
  return STRATA_OK;
}

static strata_status name_last_cell(builder *b, int layer) {
  return PUSH(b->members, (member){(int)b->domain->cells.count - 1, layer});
}

static strata_status add_triangles(builder *b, const area_table *areas, const meshing *mesh) {
  SCOPED int *first_name = NULL;
  const name_list *names = &areas->names;
  TRY(ALLOCATE(first_name, areas->count));
  for (int i = (int)names->count - 1; i >= 0; i--) first_name[names->at[i].area] = i;
  EACH_ITEM (t, mesh->triangles) {
    int points[3];
    TRY(add_vertices(b, 3, t->v, points));
    TRY(strata_domain_add_cells(b->domain, STRATA_POLYGON, 1, 3, points, b->net->error));
    for (int i = first_name[t->piece]; i < names->count && names->at[i].area == t->piece; i++)
      TRY(name_last_cell(b, names->at[i].layer));
  }
  return STRATA_OK;
}

static strata_status add_piece(builder *b, const piece *p) {
  const bool curved = p->shape.height > 0;
  int points[MAX_CELL_ORDER + 1];
  TRY(add_vertices(b, 2, p->v, points));
  for (int k = 1; curved && k < MAX_CELL_ORDER; k++)
    TRY(add_point(b, stretch_node(&p->shape, k), &points[k + 1]));
  TRY(strata_domain_add_cells(b->domain, curved ? STRATA_LAGRANGE_CURVE : STRATA_POLYLINE, 1,
                              curved ? MAX_CELL_ORDER + 1 : 2, points, b->net->error));
  for (int link = p->layers; link >= 0; link = b->net->links.at[link].next)
    TRY(name_last_cell(b, b->net->links.at[link].layer));
  return STRATA_OK;
}

static strata_status add_layer(builder *b, span name, unsigned char **values) {
  const ptrdiff_t arrays = b->domain->arrays.count + 1, cells = b->domain->cells.count;
  if (arrays > MAX_FILE_ARRAYS || arrays * cells > MAX_FILE_VALUES)
    return REFUSE(b->net->error, "the layers pass the limit of %d arrays or %d values", MAX_FILE_ARRAYS,
                  MAX_FILE_VALUES);
  SCOPED char *text = copy_text(name.begin, span_length(name));
  if (!text) return STRATA_NO_MEMORY;
  return arrays_add(&b->domain->arrays, (strata_array){text, STRATA_ON_CELLS, STRATA_BYTE, 1, NULL}, cells,
                    values);
}

static strata_status add_layers(builder *b) {
  const dxf_document *document = &b->net->drawing->document;
  SCOPED unsigned char **values = NULL;
  TRY(ALLOCATE(values, document->layers.all.count));
  EACH_ITEM (m, b->members) {
    if (!values[m->layer]) TRY(add_layer(b, layer_name(document, m->layer), &values[m->layer]));
    values[m->layer][m->cell] = 1;
  }
  return STRATA_OK;
}

strata_status add_drawing(strata_domain *domain, const network *net, const area_table *areas,
                          const meshing *mesh) {
  SCOPED_BY(builder_free) builder b = {domain, .net = net};
  const piece *unused = NULL;
  TRY(ALLOCATE(b.point_of, net->points.count));
  TRY(add_triangles(&b, areas, mesh));
  EACH_ITEM (p, net->pieces)
    if (borders_material(areas, p))
      TRY(add_piece(&b, p));
    else
      unused = p;
  EACH_ITEM (s, net->drawing->points) {
    int point;
    TRY(add_point(&b, s->at, &point));
    TRY(strata_domain_add_cells(domain, STRATA_VERTICES, 1, 1, &point, net->error));
    TRY(name_last_cell(&b, s->layer));
  }
  if (unused)
    TRY(warn(&domain->warnings, "lines with no material beside them are ignored, such as that at %s",
             describe_on(net, unused, stretch_at(&unused->shape, 0.5)).text));
  return add_layers(&b);
}
