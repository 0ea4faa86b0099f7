#include "mesh/gmsh/mesher.h"

#include "mesh/check.h"
#include "mesh/gmsh/curves.h"
#include "mesh/gmsh/knots.h"

enum {
  MAX_ROUNDS = 12,       // of meshing again with smaller sizes
  MAX_CURVED_ROUNDS = 8, // a cusp has distorted cells at any size
  FEW_KNOTS = 200,       // so many get their nodes even where the fit is good without
  GMSH_CELLS = 50000,    // the most that Gmsh is asked for; uniform refinement makes the rest
  THIN_BUDGET = 1000,    // thin cells to refine at once; more are left as they are
  THIN_PER_CURVE = 4,    // what each curve of the model adds to that budget
  TRIAL_DIVISIONS = 20,  // edges across the domain in a mesh that only measures it
};

// High orders need no more than this many thin cells widened: beyond it, a layer is long.
enum { STRETCHED_BUDGET = 60 };

static const double NO_SIZE = 1e22;        // Gmsh's own value
static const double TRIANGLE_AREA = 0.433; // equilateral, with sides of 1
static const double COARSE = 0.25;         // the size of a coarse mesh, relative to the domain

// A distance from the true curve, relative to the domain, too small to spoil the default tolerance.
static const double GOOD_FIT = 1e-9;

struct mesher {
  struct session *session;
  const struct mesh_request *request;
  struct draft *draft;
  struct import *import;
  struct sizing sizing;
  struct curve_fits fits;  // of the present mesh
  struct tag_map searched; // the curves whose knots were sought
  int32_t spline_count;
  struct knots *splines; // those that get nodes on their knots
  int32_t thin_count;    // thin cells that were given up on
};

m2d_status mesher_open(struct session *session) {
  static const struct {
    const char *name;
    double value;
  } defaults[] = {
    {"Geometry.AutoCoherence", 1},
    {"Geometry.Tolerance", 1e-8},
    {"Mesh.Algorithm", 6},
    {"Mesh.ElementOrder", 1},
    {"Mesh.LcIntegrationPrecision", 1e-9},
    {"Mesh.MaxNumThreads1D", 1},
    {"Mesh.MaxNumThreads2D", 1},
  // Where curves cross, each retry halves their edges several times. If that goes on until
// rounding, Gmsh never returns.
#if SDK_SINCE(4, 9)
    {"Mesh.MaxRetries", SDK_SINCE(4, 15) ? 3 : 1},
#endif
    {"Mesh.MeshOnlyVisible", 0},
    {"Mesh.MeshSizeExtendFromBoundary", 1},
    {"Mesh.MeshSizeFactor", 1},
    {"Mesh.MeshSizeFromCurvature", 0},
    {"Mesh.MeshSizeFromPoints", 1},
    {"Mesh.MeshSizeMax", 1e22},
    {"Mesh.MeshSizeMin", 0},
    {"Mesh.MinimumCirclePoints", 7},
    {"Mesh.MinimumCurvePoints", 3},
    {"Mesh.RandomFactor", 1e-9},
    {"Mesh.RandomSeed", 1},
    {"Mesh.RecombinationAlgorithm", 1},
    {"Mesh.RecombineAll", 0},
    {"Mesh.SaveAll", 0},
    {"Mesh.ScalingFactor", 1},
    {"Mesh.Smoothing", 1},
    {"Mesh.SubdivisionAlgorithm", 0},
    {"Mesh.ToleranceEdgeLength", 0},
  };
  TRY(session_open(session));
  for (int32_t k = 0; k < COUNT_OF(defaults); k++)
    TRY(session_set(session, defaults[k].name, defaults[k].value));
  return M2D_OK;
}

m2d_status mesher_measure(struct session *session, struct mesh_request *request) {
  double low[3] = {HUGE_VAL, HUGE_VAL, HUGE_VAL}, high[3] = {-HUGE_VAL, -HUGE_VAL, -HUGE_VAL};
  request->premeshed = true;
  for (int32_t k = 0; k < request->surfaces.count; k++) {
    const int tag = request->surfaces.tags[k];
    FROM_GMSH int *types = NULL;
    size_t count = 0;
    double b[6] = {0};
    TRY(GMSH(session, ModelGetBoundingBox, 2, tag, &b[0], &b[1], &b[2], &b[3], &b[4], &b[5]));
    TRY(GMSH(session, ModelMeshGetElementTypes, &types, &count, 2, tag));
    request->premeshed &= count > 0;
    for (int32_t d = 0; d < 3; d++) {
      low[d] = fmin(low[d], b[d]);
      high[d] = fmax(high[d], b[d + 3]);
    }
  }
  request->diameter = hypot(hypot(high[0] - low[0], high[1] - low[1]), high[2] - low[2]);
  if (request->diameter > 0 && request->diameter < MAX_COORDINATE) return M2D_OK;
  return FAIL(session->arena.context, M2D_ERROR_MESH,
              "the surfaces measure %g across; check the script's coordinates", request->diameter);
}

// Leaves the sizes to the callback alone.
static m2d_status ignore_own_sizes(struct session *session, bool structured) {
  TRY(GMSH(session, ModelMeshFieldSetAsBackgroundMesh, 0));
  TRY(session_set(session, "Mesh.LcIntegrationPrecision", 1e-4)); // sizes need few digits
  TRY(session_set(session, "Mesh.MeshSizeExtendFromBoundary", structured));
  TRY(session_set(session, "Mesh.MeshSizeFactor", 1));
  TRY(session_set(session, "Mesh.MeshSizeFromCurvature", 0));
  TRY(session_set(session, "Mesh.MeshSizeFromPoints", 0));
  TRY(session_set(session, "Mesh.MeshSizeMax", NO_SIZE));
  TRY(session_set(session, "Mesh.MeshSizeMin", 0));
  return session_set(session, "Mesh.MinimumCirclePoints", 12); // about 30 degrees per edge
}

#if SDK_SINCE(4, 9)
static double size_callback(int dimension, int tag, double x, double y, double z, double size,
                            void *mesher) {
#else
static double size_callback(int dimension, int tag, double x, double y, double z, void *mesher) {
  const double size = NO_SIZE;
#endif
  (void)dimension, (void)tag;
  const struct mesher *m = mesher;
  double xy[2]; // before the first draft the size is the same everywhere
  draft_project(m->draft, (const double[]){x, y, z}, xy);
  return fmin(size, sizing_at(&m->sizing, xy[0], xy[1]));
}

static m2d_status mesh_curves_then_surfaces(struct mesher *m) {
  struct session *session = m->session;
  gmsh.ModelMeshGenerate(1, &session->error); // which discards the last mesh
  if (session->error) return M2D_OK;
  for (int32_t k = 0; k < m->spline_count; k++) TRY(knots_take_nodes(&m->splines[k], session));
  gmsh.ModelMeshGenerate(2, &session->error);
  return M2D_OK;
}

// Gmsh's complaints are left in its log.
static m2d_status try_generate(struct mesher *m) {
  struct session *session = m->session;
  int error = 0;
  TRY(progress(session->arena.context, "meshing", -1));
  TRY(sizing_update(&m->sizing));
  TRY(session_set(session, "Mesh.ElementOrder", 1));
  TRY(GMSH(session, ModelMeshSetSizeCallback, size_callback, m));
  const m2d_status status = mesh_curves_then_surfaces(m);
  gmsh.ModelMeshRemoveSizeCallback(&error);
  return status;
}

static m2d_status generate(struct mesher *m) {
  struct session *session = m->session;
  TRY(try_generate(m));
  TRY(session_check_log(session, M2D_ERROR_MESH, "Gmsh cannot mesh the geometry"));
  return session_status(session, "gmshModelMeshGenerate");
}

static m2d_status build(struct mesher *m) {
  release_slot(&m->import->mesh);
  TRY(draft_build_cells(m->draft, false, &m->import->mesh));
  return curves_follow(m->session, m->draft, m->import->mesh, &m->fits);
}

// The vertex at which a quadrilateral has a straight or reflex angle, or -1.
static int32_t flat_vertex(const m2d_mesh *mesh, int32_t cell) {
  const double flat = 0.05; // the sine of an angle within 3 degrees of a straight one
  if (cell_shape(mesh, cell) != M2D_QUADRILATERAL) return -1;
  struct cell_map map;
  cell_map_init(&map, mesh, cell);
  for (int32_t k = 0; k < 4; k++) {
    struct frame frame;
    cell_map_frame(&map, reference_vertices[1][k], &frame);
    double(*j)[2] = frame.jacobian;
    const double lengths = hypot(j[0][0], j[1][0]) * hypot(j[0][1], j[1][1]);
    const double cosine = (k % 2 ? -1 : 1) * (j[0][0] * j[0][1] + j[1][0] * j[1][1]) / lengths;
    if (cosine < 0 && frame.determinant < flat * lengths) return mesh->cell_vertices[cell][k];
  }
  return -1;
}

// Two sides of a quadrilateral on one smooth curve leave it no Jacobian between them at any size.
static m2d_status split_flat_quadrilaterals(struct mesher *m) {
  const m2d_mesh *mesh = m->import->mesh;
  int32_t *from = NULL;
  bool any = false;
  NEW(m->draft->arena, from, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    from[c] = flat_vertex(mesh, c);
    any |= from[c] >= 0;
  }
  if (!any) return M2D_OK;
  TRY(draft_split(m->draft, from));
  return build(m);
}

static m2d_status read_draft(struct mesher *m) {
  arena_release(m->draft->arena);
  *m->draft = (struct draft){.arena = m->draft->arena};
  TRY(model_read(m->session, &m->request->surfaces, m->draft));
  m->sizing.diameter = m->draft->diameter;
  return M2D_OK;
}

// Gmsh's default pairing of triangles often folds a coarse mesh round a small hole. Its simple one
// leaves more triangles, but does not.
static m2d_status fetch(struct mesher *m) {
  bool folded = false;
  TRY(read_draft(m));
  TRY(draft_find_fold(m->draft, &folded));
  if (folded) {
    double pairing = 0;
    TRY(GMSH(m->session, OptionGetNumber, "Mesh.RecombinationAlgorithm", &pairing));
    TRY(session_set(m->session, "Mesh.RecombinationAlgorithm", 0));
    TRY(generate(m));
    TRY(GMSH(m->session, OptionSetNumber, "Mesh.RecombinationAlgorithm", pairing));
    TRY(read_draft(m));
  }
  TRY(build(m));
  return split_flat_quadrilaterals(m);
}

static m2d_status try_size(struct mesher *m, double size) {
  m->sizing.largest = size;
  TRY(generate(m));
  return fetch(m);
}

static m2d_status check_count(m2d_context *context, double cells) {
  if (cells <= M2D_MAX_CELLS) return M2D_OK;
  return FAIL(context, M2D_ERROR_LIMIT,
              "this mesh size would give about %.3g cells, beyond the limit of %d; choose a larger "
              "one, in the geometry's unit",
              cells, M2D_MAX_CELLS);
}

// Estimates the number of cells on a coarse mesh, and refuses too many. Beyond GMSH_CELLS, Gmsh
// gets a larger size, and uniform refinement makes up for it.
static m2d_status plan_size(struct mesher *m, double size) {
  const double ratio = m->sizing.diameter / size;
  m->sizing.largest = size;
  if (ratio * ratio / 2 < TRIANGLE_AREA * GMSH_CELLS) return M2D_OK;
  TRY(try_size(m, m->sizing.diameter / TRIAL_DIVISIONS));
  const m2d_mesh *mesh = m->import->mesh;
  struct extent extent;
  mesh_extent(mesh, &extent);
  double inner = extent.area / size / size / TRIANGLE_AREA, rim = 0;
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (on_boundary(mesh, e)) rim += edge_length(mesh, e) / size;
  TRY(check_count(context_of(mesh), inner + rim));
  for (; !m->request->traits.structured && inner > GMSH_CELLS; m->import->refinements++) inner /= 4;
  m->sizing.largest = ldexp(size, m->import->refinements);
  return M2D_OK;
}

// A script's own sizes cannot be asked for, but its bound on them can. A trial at that bound,
// scaled up to a coarse mesh, tells how many cells the real one would have.
static m2d_status check_own_size(struct mesher *m) {
  struct session *session = m->session;
  const double suspect = 20; // sizes this much finer than a trial mesh may exceed the limit
  double bound = 0, factor = 1;
  TRY(GMSH(session, OptionGetNumber, "Mesh.MeshSizeMax", &bound));
  TRY(GMSH(session, OptionGetNumber, "Mesh.MeshSizeFactor", &factor));
  const double coarsening = m->sizing.diameter / TRIAL_DIVISIONS / (bound * factor);
  if (m->request->traits.structured || !(coarsening > suspect && coarsening < HUGE_VAL))
    return M2D_OK;
  TRY(session_set(session, "Mesh.MeshSizeFactor", factor * coarsening));
  TRY(try_size(m, NO_SIZE));
  struct extent extent;
  mesh_extent(m->import->mesh, &extent);
  TRY(check_count(session->arena.context, extent.area / (TRIANGLE_AREA * pow(bound * factor, 2))));
  return session_set(session, "Mesh.MeshSizeFactor", factor);
}

static m2d_status widen_thin(struct mesher *m) {
  const m2d_mesh *mesh = m->import->mesh;
  bool *fixed = NULL;
  NEW(m->draft->arena, fixed, mesh->edge_count);
  for (int32_t e = 0; e < m->draft->element_end; e++) {
    const bool line = m->draft->elements[e].kind.shape == SHAPE_LINE;
    const int32_t edge = line ? draft_find_edge(m->draft, mesh, e) : -1;
    if (edge >= 0) fixed[edge] = true;
  }
  struct entities curves;
  const int32_t before = m->sizing.count;
  TRY(model_entities(m->session, m->draft->arena, 1, &curves));
  TRY(sizing_widen_thin(&m->sizing, mesh, fixed));
  const int32_t added = m->sizing.count - before;
  m->thin_count = added > (m->request->stretched ? STRETCHED_BUDGET : THIN_BUDGET) +
                              THIN_PER_CURVE * curves.count
                      ? added
                      : 0;
  m->sizing.count -= m->thin_count;
  return M2D_OK;
}

// The last resort, for cusps and for cells whose number is fixed. A straightened edge can fold the
// cell across it, so this repeats.
static void straighten_folded(m2d_mesh *mesh, struct notes *notes) {
  enum { PIECES = 16 };       // of an edge, at whose ends its sag is measured
  const double folded = 1e-3; // the evenness at which a Jacobian all but vanishes
  const double *where = NULL;
  for (bool changed = true; changed;) {
    changed = false;
    for (int32_t e = 0; e < mesh->edge_count; e++) {
      const int32_t *cells = mesh->edge_cells[e];
      if (edge_degree(mesh, e) == 1 || (cell_evenness(mesh, cells[0]) > folded &&
                                        (cells[1] < 0 || cell_evenness(mesh, cells[1]) > folded)))
        continue;
      double chord[2], x[2], sag = 0;
      edge_chord(mesh, e, chord);
      for (int32_t k = 1; k < PIECES; k++) {
        edge_point(mesh, e, (double)k / PIECES, x, NULL);
        sag = fmax(sag, fabs(x[0] * chord[1] - x[1] * chord[0]) / edge_length(mesh, e));
      }
      mesh_add_stray(mesh, e, sag);
      mesh->bends[e].degree = 0;
      where = mesh->xy[mesh->edge_vertices[e][0]];
      changed = true;
    }
  }
  if (where)
    note(notes,
         "edges near (%g, %g) stay straight, up to %.2g from their curve, since bending them would "
         "fold a cell; blunt the cusp there, or put more nodes on the curve",
         where[0], where[1], mesh->stray.distance);
}

// Takes up the splines whose knots keep the edges from following them.
static m2d_status heed_knots(struct mesher *m) {
  struct arena *arena = m->sizing.arena;
  const double diameter = m->sizing.diameter;
  for (const struct curve_fit *fit = m->fits.items; fit < m->fits.items + m->fits.count; fit++) {
    if (fit->error == 0 || tag_map_find(&m->searched, fit->tag) >= 0) continue;
    struct knots knots;
    TRY(tag_map_insert(arena, &m->searched, fit->tag, 0));
    TRY(knots_find(m->session, arena, fit->tag, diameter, &knots));
    const bool cheap = knots.count <= MAX_OF(FEW_KNOTS, fit->edge_count);
    if (knots.count == 2 || (!cheap && fit->error <= GOOD_FIT * diameter)) continue;
    GROW(arena, m->splines, m->spline_count);
    m->splines[m->spline_count++] = knots;
    TRY(knots_size(&knots, m->session, m->draft, &m->sizing));
  }
  return M2D_OK;
}

// Deep in a cusp Gmsh can no longer tell two curves apart. The last sizes that worked then stand.
static m2d_status try_finer(struct mesher *m, int32_t last_source_count, bool *worked) {
  char complaint[MESSAGE_SIZE];
  TRY(try_generate(m));
  session_read_error(m->session, complaint);
  *worked = !*complaint && !m->session->error;
  if (!*worked) {
    m->sizing.count = last_source_count;
    TRY(generate(m));
  }
  return fetch(m);
}

static m2d_status improve(struct mesher *m, bool own_sizes) {
  const double widest_turn = own_sizes ? 1.1 : 0.7; // of an edge; a script's sizes get more leeway
  bool worked = true;
  for (int32_t round = 0, last_count = 0; worked && round < MAX_ROUNDS; round++) {
    const m2d_mesh *mesh = m->import->mesh;
    const int32_t source_count = m->sizing.count;
    if (mesh->cell_count == last_count && m->request->traits.structured) break;
    last_count = mesh->cell_count;
    TRY(sizing_shorten_arcs(&m->sizing, mesh, widest_turn));
    if (round < MAX_CURVED_ROUNDS) TRY(sizing_relieve_curved(&m->sizing, mesh));
    if (!m->request->traits.extruded) TRY(heed_knots(m));
    if (!own_sizes && !m->request->traits.structured) TRY(widen_thin(m));
    if (m->sizing.count == source_count) break;
    TRY(try_finer(m, source_count, &worked));
  }
  return M2D_OK;
}

m2d_status mesher_run(struct session *session, const struct mesh_request *request,
                      struct draft *draft, struct import *import) {
  SCRATCH(scratch, session->arena.context);
  struct mesher m = {
      .session = session,
      .request = request,
      .draft = draft,
      .import = import,
      .sizing = {.arena = &scratch, .diameter = request->diameter, .largest = NO_SIZE}};
  const bool own_sizes = request->traits.sizes && request->size == 0;
  if (!own_sizes) {
    TRY(ignore_own_sizes(session, request->traits.structured));
    const double small = 1e-3; // measured on a mesh, since OpenCASCADE widens its boxes by 1e-7
    if (request->diameter < small) TRY(try_size(&m, COARSE * request->diameter));
    const double size = request->size > 0 ? request->size : COARSE * m.sizing.diameter;
    const double excess = 1e-6; // so that rounding does not decide the number of edges on a side
    TRY(plan_size(&m, fmin(size, m.sizing.diameter) * (1 + excess)));
  }
  if (own_sizes && !request->premeshed) TRY(check_own_size(&m));
  if (!own_sizes || !request->premeshed) TRY(generate(&m));
  TRY(fetch(&m));
  TRY(improve(&m, own_sizes));
  straighten_folded(import->mesh, &import->notes);
  curves_note_gaps(&m.fits, draft->diameter, &import->notes);
  if (m.thin_count && !request->stretched)
    note(&import->notes,
         "%d triangles in narrow gaps have an angle below 20 degrees; a smaller mesh size gives "
         "better ones",
         m.thin_count);
  return M2D_OK;
}
