// Boxes are halved across their longer side, whatever the balance: that takes one pass per level,
// follows the lines of a grid, and cuts a graded mesh at every scale where it is coarse. Ranks get
// equal runs of the resulting order, as on a space-filling curve.
#include "mesh/dissection.h"

#include "core/parallel.h"
#include "core/sum.h"
#include "core/team.h"
#include "mesh/box_tree.h"

#include <float.h>
#include <stdatomic.h>

enum { LEAF_CELLS = 4 };      // so few are not cut further
enum { SMOOTHED_CELLS = 24 }; // the cut through fewer is left as it falls

// Microseconds: for a cell or an edge in one pass, and for a cell in all cuts.
static const double pass_work = 0.02, cut_work = 0.2;

// The centre of the box around a cell, which both triangles of a grid square share, and the box's
// larger side; in units of the mesh's box.
struct site {
  float x[2], size;
  int32_t cell;
};

struct bisection {
  const m2d_mesh *mesh;
  struct site *sites;
  int32_t first, end; // the places in the order that this rank works out
  int32_t *depth;     // of the cut after each place, from 1; 0 inside a leaf
  // Of the cells near a cut that is being smoothed: an even number of that cut's own below it, and
  // one more above. Threads see each other's marks, but take no notice of them.
  _Atomic int32_t *mark;
  double corner[2], scale; // of the mesh's box
};

static void cell_box(const m2d_mesh *mesh, int32_t cell, double box[4]) {
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++)
    box_include(box, mesh->xy[mesh->cell_vertices[cell][k]]);
}

static void measure_box(struct bisection *b) {
  const m2d_mesh *mesh = b->mesh;
  double all[4] = EMPTY_BOX;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (on_boundary(mesh, e)) cell_box(mesh, mesh->edge_cells[e][0], all);
  b->scale = 1 / MAX_OF(all[2] - all[0], all[3] - all[1]);
  for (int32_t d = 0; d < 2; d++) b->corner[d] = all[d];
}

static m2d_status place_sites(void *user, int32_t first, int32_t end) {
  const struct bisection *b = user;
  for (int32_t c = first; c < end; c++) {
    double box[4] = EMPTY_BOX;
    cell_box(b->mesh, c, box);
    for (int32_t d = 0; d < 2; d++)
      b->sites[c].x[d] = (float)(b->scale * ((box[d] + box[d + 2]) / 2 - b->corner[d]));
    b->sites[c].size = (float)(b->scale * MAX_OF(box[2] - box[0], box[3] - box[1]));
    b->sites[c].cell = c;
  }
  return M2D_OK;
}

// A box around some sites.
struct bounds {
  float low[2], high[2];
};

static struct bounds bounds_of(const struct site *sites, int32_t count) {
  struct bounds b = {.low = {FLT_MAX, FLT_MAX}, .high = {-FLT_MAX, -FLT_MAX}};
  for (int32_t k = 0; k < count; k++) {
    for (int32_t d = 0; d < 2; d++) {
      b.low[d] = MIN_OF(b.low[d], sites[k].x[d]);
      b.high[d] = MAX_OF(b.high[d], sites[k].x[d]);
    }
  }
  return b;
}

// The longer axis of the sites' box, and its middle; false if they all coincide.
static bool choose_cut(const struct bounds *b, int32_t *axis, float *middle) {
  *axis = b->high[1] - b->low[1] > b->high[0] - b->low[0];
  const float weights[2] = {0.4999F, 0.5001F}; // off centre, so as not to hit a row of a grid
  *middle = weights[0] * b->low[*axis] + weights[1] * b->high[*axis];
  return b->low[*axis] < *middle && *middle <= b->high[*axis];
}

static void swap_sites(struct site *a, struct site *b) {
  const struct site swapped = *a;
  *a = *b;
  *b = swapped;
}

static int32_t partition(struct site *sites, int32_t count, int32_t axis, float middle) {
  int32_t below = 0;
  for (int32_t k = 0; k < count; k++) { // without a branch to mispredict
    const bool lower = sites[k].x[axis] < middle;
    swap_sites(&sites[k], &sites[below]);
    below += lower;
  }
  return below;
}

static int32_t mark_of(const struct bisection *b, int32_t cell) {
  return atomic_load_explicit(&b->mark[cell], memory_order_relaxed);
}

static void set_mark(const struct bisection *b, int32_t cell, int32_t mark) {
  atomic_store_explicit(&b->mark[cell], mark, memory_order_relaxed);
}

static bool is_outnumbered(const struct bisection *b, int32_t cell) {
  const m2d_shape shape = cell_shape(b->mesh, cell);
  int32_t across = 0;
  for (int32_t k = 0; k < shape; k++) {
    const int32_t neighbour = cell_neighbour(b->mesh, cell, k);
    across += neighbour >= 0 && mark_of(b, neighbour) == (mark_of(b, cell) ^ 1);
  }
  return 2 * across > shape;
}

// A straight cut leaves teeth: cells with most of their neighbours on the other side. They change
// side.
static int32_t smooth_cut(const struct bisection *b, struct site *sites, int32_t count,
                          int32_t below, int32_t axis, float middle) {
  int32_t first = below, end = below; // the band of cells near the cut is gathered around it
  const int32_t mark = 2 * (int32_t)(sites - b->sites + 1);
  for (int32_t k = below - 1; k >= 0; k--)
    if (middle - sites[k].x[axis] < sites[k].size) swap_sites(&sites[k], &sites[--first]);
  for (int32_t k = below; k < count; k++)
    if (sites[k].x[axis] - middle < sites[k].size) swap_sites(&sites[k], &sites[end++]);
  for (int32_t k = first; k < end; k++) set_mark(b, sites[k].cell, mark + (k >= below));
  for (int32_t k = first; k < end; k++)
    if (is_outnumbered(b, sites[k].cell)) set_mark(b, sites[k].cell, mark_of(b, sites[k].cell) ^ 1);
  for (int32_t k = first; k < end; k++) {
    const bool lower = mark_of(b, sites[k].cell) == mark;
    set_mark(b, sites[k].cell, 0);
    if (lower) swap_sites(&sites[k], &sites[first++]);
  }
  return first > 0 && first < count ? first : below;
}

// Some places in the order, the depth of their cut, and a box around their sites.
struct piece {
  int32_t first, count, depth;
  struct bounds bounds;
};

// A half keeps the box that the cut gives it, unless that would be cut where it has few sites.
static int32_t cut(const struct bisection *b, struct piece *p, struct bounds halves[2]) {
  enum { LEAST_SHARE = 3 }; // one in so many sites must lie on either side of such a cut
  struct site *sites = b->sites + p->first;
  int32_t axis = 0, below = 0;
  float middle = 0;
  if (choose_cut(&p->bounds, &axis, &middle)) below = partition(sites, p->count, axis, middle);
  if (LEAST_SHARE * (int64_t)MIN_OF(below, p->count - below) < p->count) {
    halves[0] = halves[1] = p->bounds = bounds_of(sites, p->count);
    if (!choose_cut(&p->bounds, &axis, &middle)) return p->count / 2;
    below = partition(sites, p->count, axis, middle);
  }
  halves[0] = halves[1] = p->bounds;
  halves[0].high[axis] = halves[1].low[axis] = middle;
  return p->count < SMOOTHED_CELLS ? below : smooth_cut(b, sites, p->count, below, axis, middle);
}

// False if the piece is a leaf, or no concern of this rank.
static bool halve(const struct bisection *b, struct piece p, struct piece halves[2]) {
  if (p.count <= LEAF_CELLS || p.first >= b->end || p.first + p.count <= b->first) return false;
  struct bounds bounds[2];
  const int32_t below = cut(b, &p, bounds);
  b->depth[p.first + below - 1] = p.depth;
  halves[0] = (struct piece){p.first, below, p.depth + 1, bounds[0]};
  halves[1] = (struct piece){p.first + below, p.count - below, p.depth + 1, bounds[1]};
  return true;
}

static void bisect(const struct bisection *b, struct piece piece) {
  struct piece halves[2];
  if (!halve(b, piece, halves)) return;
  bisect(b, halves[0]);
  bisect(b, halves[1]);
}

// The pieces of one depth. Each is halved into the next depth's or, at the last, cut to the end.
struct generation {
  const struct bisection *bisection;
  struct piece *pieces, *next;
};

static m2d_status cut_piece(void *user, int32_t part, int32_t member) {
  (void)member;
  const struct generation *g = user;
  if (g->next)
    halve(g->bisection, g->pieces[part], g->next + 2 * (int64_t)part);
  else
    bisect(g->bisection, g->pieces[part]);
  return M2D_OK;
}

static m2d_status cut_all(const struct bisection *b, struct arena *arena) {
  enum { PIECES_PER_THREAD = 8 }; // they differ in size
  const int32_t cells = b->mesh->cell_count, threads = team_size(arena->context, cut_work * cells);
  struct generation g = {.bisection = b, .next = &(struct piece){.count = cells, .depth = 1}};
  for (int32_t count = 1; g.next; count *= 2) {
    g.pieces = g.next;
    g.next = NULL;
    if (threads > 1 && count < PIECES_PER_THREAD * threads) NEW(arena, g.next, 2 * (int64_t)count);
    TRY(team_run(arena->context, threads, count, cut_piece, &g));
  }
  return M2D_OK;
}

// A subtree that is complete, and the depth of the cut after it.
struct sibling {
  int32_t node, depth;
};

// The tree in post-order: a subtree joins those before it whose cuts lie deeper than its own.
static void link_tree(const m2d_mesh *mesh, const int32_t *depth, struct sibling *waiting,
                      struct dissection *tree) {
  const int32_t n = mesh->cell_count;
  for (int32_t k = 0, count = 0, rank = 0; k < n; k++) {
    tree->cell_leaf[tree->order[k]] = tree->node_count;
    if (depth[k] == 0 && k < n - 1) continue;
    while ((int64_t)k * context_of(mesh)->size >= (int64_t)n * (rank + 1)) rank++;
    int32_t node = tree->node_count;
    for (tree->node_rank[node] = rank; count > 0 && waiting[count - 1].depth > depth[k]; node++) {
      tree->parent[node] = tree->parent[waiting[--count].node] = node + 1;
      tree->node_rank[node + 1] = rank;
    }
    waiting[count++] = (struct sibling){.node = node, .depth = depth[k]};
    tree->node_count = node + 1;
  }
}

static m2d_status list_shares(int32_t count, struct arena *arena, int32_t **starts) {
  NEW(arena, *starts, arena->context->size + 1);
  for (int32_t r = 0; r <= arena->context->size; r++)
    (*starts)[r] = share_start(arena->context, count, r);
  return M2D_OK;
}

// Each rank cuts only what reaches into its share of the order.
static m2d_status order_cells(const m2d_mesh *mesh, int32_t *order, int32_t *depth) {
  m2d_context *context = context_of(mesh);
  SCRATCH(scratch, context);
  struct bisection b = {.mesh = mesh, .depth = depth};
  int32_t *starts = NULL;
  NEW_RAW(&scratch, b.sites, mesh->cell_count);
  NEW(&scratch, b.mark, mesh->cell_count);
  TRY(list_shares(mesh->cell_count, &scratch, &starts));
  b.first = starts[context->rank];
  b.end = starts[context->rank + 1];
  measure_box(&b);
  TRY(team_for(context, mesh->cell_count, pass_work, place_sites, &b));
  TRY(cut_all(&b, &scratch));
  for (int32_t k = b.first; k < b.end; k++) order[k] = b.sites[k].cell;
  TRY(parallel_complete_indices(context, starts, order));
  return parallel_complete_indices(context, starts, depth);
}

struct edge_share {
  const m2d_mesh *mesh;
  const struct dissection *tree;
  int32_t first;
};

static m2d_status place_some_edges(void *user, int32_t first, int32_t end) {
  const struct edge_share *share = user;
  const struct dissection *tree = share->tree;
  for (int32_t e = share->first + first; e < share->first + end; e++) {
    const int32_t *cells = share->mesh->edge_cells[e];
    tree->edge_node[e] =
        common_ancestor(tree, tree->cell_leaf[cells[0]], tree->cell_leaf[cells[cells[1] >= 0]]);
  }
  return M2D_OK;
}

static m2d_status place_edges(const m2d_mesh *mesh, const struct dissection *tree,
                              struct arena *arena) {
  m2d_context *context = arena->context;
  int32_t *starts = NULL;
  TRY(list_shares(mesh->edge_count, arena, &starts));
  struct edge_share share = {.mesh = mesh, .tree = tree, .first = starts[context->rank]};
  TRY(team_for(context, starts[context->rank + 1] - share.first, pass_work, place_some_edges,
               &share));
  return parallel_complete_indices(context, starts, tree->edge_node);
}

// Nothing can fail after the last communication, so all ranks keep the tree or none does.
static m2d_status build(m2d_mesh *mesh) {
  SCRATCH(scratch, context_of(mesh));
  const int32_t n = mesh->cell_count;
  struct dissection *tree = NULL;
  struct sibling *waiting = NULL;
  int32_t *depth = NULL;
  NEW_RAW(&scratch, waiting, n);
  NEW(&scratch, depth, n);
  NEW(arena_of(mesh), tree, 1);
  NEW(arena_of(mesh), tree->parent, 2 * (int64_t)n);
  NEW(arena_of(mesh), tree->node_rank, 2 * (int64_t)n);
  NEW(arena_of(mesh), tree->cell_leaf, n);
  NEW(arena_of(mesh), tree->order, n);
  NEW(arena_of(mesh), tree->edge_node, mesh->edge_count);
  TRY(order_cells(mesh, tree->order, depth));
  link_tree(mesh, depth, waiting, tree);
  TRY(place_edges(mesh, tree, &scratch));
  mesh->dissection = tree;
  return M2D_OK;
}

m2d_status mesh_dissection(m2d_mesh *mesh, const struct dissection **dissection) {
  if (!mesh->dissection) TRY(build(mesh));
  *dissection = mesh->dissection;
  return M2D_OK;
}
