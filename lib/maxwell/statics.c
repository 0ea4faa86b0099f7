#include "maxwell/statics.h"

#include "core/sum.h"
#include "norm/norm.h"

#include <string.h>

// The number of chains of marked edges beyond the first of each component. With `through`, chains
// are whole boundary loops, and count if they hold a marked edge. `edges` receives one marked edge
// of each such chain, and `roots` one of the first chain of each component, or -1.
struct chains {
  int32_t extra, *edges;
  int32_t components, *roots;
};

static m2d_status find_chains(const m2d_mesh *mesh, const bool *marked, bool through,
                              struct arena *arena, struct chains *found) {
  int32_t *component = NULL, *chain = NULL, count = 0;
  bool *seen = NULL;
  *found = (struct chains){0};
  TRY(mesh_components(mesh, arena, &component, &found->components));
  TRY(mesh_chains(mesh, through ? NULL : marked, arena, &chain, &count));
  NEW(arena, seen, count);
  NEW(arena, found->edges, count);
  NEW(arena, found->roots, found->components);
  memset(found->roots, -1, (size_t)found->components * sizeof *found->roots);
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (!marked[e] || seen[chain[mesh->edge_vertices[e][0]]]) continue;
    seen[chain[mesh->edge_vertices[e][0]]] = true;
    int32_t *root = &found->roots[component[mesh->edge_cells[e][0]]];
    *(*root < 0 ? root : &found->edges[found->extra++]) = e;
  }
  return M2D_OK;
}

static bool any(const bool *marked, int32_t count) {
  return memchr(marked, true, (size_t)count) != NULL;
}

m2d_status static_count(const struct setting *s, int32_t *count) {
  SCRATCH(scratch, context_of(s));
  struct chains conductors, loops = {0};
  TRY(find_chains(s->mesh, s->walls.electric, false, &scratch, &conductors));
  if (any(s->walls.magnetic, s->mesh->edge_count))
    TRY(find_chains(s->mesh, s->walls.magnetic, true, &scratch, &loops));
  *count = conductors.extra + loops.extra;
  return M2D_OK;
}

// For every cell, the edge through which a shortest path leaves it for a root edge.
static m2d_status find_exits(const m2d_mesh *mesh, const struct chains *loops, struct arena *arena,
                             int32_t **exits) {
  int32_t *queue = NULL, length = 0;
  NEW(arena, *exits, mesh->cell_count);
  NEW(arena, queue, mesh->cell_count);
  memset(*exits, -1, (size_t)mesh->cell_count * sizeof **exits);
  for (int32_t k = 0; k < loops->components; k++)
    if (loops->roots[k] >= 0)
      (*exits)[queue[length++] = mesh->edge_cells[loops->roots[k]][0]] = loops->roots[k];
  for (int32_t i = 0; i < length; i++)
    for (int32_t k = 0; k < cell_shape(mesh, queue[i]); k++) {
      const int32_t next = cell_neighbour(mesh, queue[i], k);
      if (next >= 0 && (*exits)[next] < 0)
        (*exits)[queue[length++] = next] = mesh->cell_edges[queue[i]][k];
    }
  return M2D_OK;
}

// The gradient of a potential that jumps by 1 across a path of cells from one magnetic wall to
// another: it has no curl, and circulates once around the hole where the path starts.
static m2d_status circulating_space(m2d_mesh *mesh, const int32_t *exits, int32_t start,
                                    m2d_space **space) {
  SCRATCH(scratch, context_of(mesh));
  double *coefficients = NULL;
  NEW(&scratch, coefficients, mesh->edge_count);
  int32_t cell = mesh->edge_cells[start][0];
  coefficients[start] = side_reversed(mesh, cell, side_of_edge(mesh, cell, start)) ? 1 : -1;
  while (cell >= 0) {
    const int32_t side = side_of_edge(mesh, cell, exits[cell]);
    coefficients[exits[cell]] = side_reversed(mesh, cell, side) ? -1 : 1;
    cell = cell_neighbour(mesh, cell, side);
  }
  return space_create_span(mesh, coefficients, space);
}

m2d_status add_circulations(m2d_form *form, const bool *magnetic) {
  m2d_mesh *mesh = form->mesh;
  if (!any(magnetic, mesh->edge_count)) return M2D_OK;
  SCRATCH(scratch, context_of(form));
  struct chains loops;
  int32_t *exits = NULL;
  TRY(find_chains(mesh, magnetic, true, &scratch, &loops));
  TRY(find_exits(mesh, &loops, &scratch, &exits));
  for (int32_t k = 0; k < loops.extra; k++) {
    AUTO m2d_space *circulation = NULL;
    TRY(circulating_space(mesh, exits, loops.edges[k], &circulation));
    TRY(form_add_block(form, circulation));
  }
  return M2D_OK;
}

struct enclosure {
  struct plan plan;
  m2d_field *divergence;
  struct chains conductors;
  int32_t *component;
};

// Adds to the charge of a part without conductors: its real and imaginary parts, and its modulus.
static m2d_status add_enclosed_charge(const void *user, int32_t cell, void *charges) {
  const struct enclosure *e = user;
  double *sums = ((double(*)[3])charges)[e->component[cell]];
  sample charge;
  if (e->conductors.roots[e->component[cell]] >= 0) return M2D_OK;
  TRY(cell_integral(&e->plan, e->divergence, cell, charge));
  sums[0] += creal(charge[0]);
  sums[1] += cimag(charge[0]);
  sums[2] += cabs(charge[0]);
  return M2D_OK;
}

// No flux leaves through magnetic walls, so what they enclose must be neutral.
m2d_status require_neutral(const struct setting *s) {
  m2d_context *context = context_of(s);
  const double neutral = 1e-3; // a smaller net share of the charge may be quadrature error
  SCRATCH(scratch, context);
  struct enclosure e = {.divergence = s->divergence};
  int32_t count = 0;
  double(*charges)[3] = NULL;
  TRY(find_chains(s->mesh, s->walls.electric, false, &scratch, &e.conductors));
  TRY(mesh_components(s->mesh, &scratch, &e.component, &count));
  TRY(plan_for_field(&e.plan, s->mesh, s->divergence, 1, 0));
  NEW(&scratch, charges, count);
  TRY(sum_over(context, "integrating", s->mesh->cell_count, add_enclosed_charge, &e,
               (size_t)count * sizeof *charges, charges));
  for (int32_t k = 0; k < count; k++)
    if (hypot(charges[k][0], charges[k][1]) > neutral * charges[k][2])
      return FAIL(context, M2D_ERROR_SINGULAR,
                  "the divergence integrates to %g inside magnetic walls, which no flux can leave; "
                  "make it neutral or add a conductor",
                  charges[k][0]);
  return M2D_OK;
}
