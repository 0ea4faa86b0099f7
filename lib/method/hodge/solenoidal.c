// The part Curl phi / eps of the field: the spaces, the mean of xi, and low frequencies.
#include "method/hodge/hodge.h"

#include "core/sum.h"
#include "maxwell/resonance.h"
#include "norm/norm.h"
#include "norm/recovery.h"
#include "space/gauge.h"
#include "space/interpolate.h"

static void finalize(void *self) {
  const struct solenoidal *solver = self;
  const void *handles[] = {solver->magnetic, solver->potential, solver->stiffness, solver->mass,
                           solver->grounded};
  for (int32_t k = 0; k < COUNT_OF(handles); k++) release(handles[k]);
}

// The ground is an end of the longest edge, so that it holds the potential firmly.
static m2d_status find_closed_parts(const struct setting *s, struct arena *arena,
                                    struct closed_parts *closed) {
  const m2d_mesh *mesh = s->mesh;
  SCRATCH(scratch, context_of(s));
  int32_t count = 0, *number = NULL;
  double *longest = NULL;
  TRY(mesh_components(mesh, arena, &closed->of_cell, &count));
  NEW(&scratch, number, count);
  NEW(&scratch, longest, count);
  NEW(arena, closed->ground, count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    if (s->walls.magnetic[e]) number[closed->of_cell[mesh->edge_cells[e][0]]] = -1;
  for (int32_t k = 0; k < count; k++)
    if (number[k] == 0) number[k] = closed->count++;
  for (int32_t c = 0; c < mesh->cell_count; c++) closed->of_cell[c] = number[closed->of_cell[c]];
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t k = closed->of_cell[mesh->edge_cells[e][0]];
    if (k < 0 || !on_boundary(mesh, e) || edge_length(mesh, e) <= longest[k]) continue;
    longest[k] = edge_length(mesh, e);
    closed->ground[k] = mesh->edge_vertices[e][0];
  }
  return M2D_OK;
}

m2d_status solenoidal_create(const struct job *job, struct solenoidal **out) {
  const struct setting *s = job->setting;
  AUTO struct solenoidal *solver = NULL;
  AUTO m2d_space *space = NULL, *grounded = NULL;
  NEW_OBJECT(job->context, solver, finalize);
  solver->job = job;
  TRY(find_closed_parts(s, arena_of(solver), &solver->closed));
  TRY(space_create_tapered(s->mesh, M2D_LAGRANGE, job->order, s->taper, M2D_FIX_TRACE,
                           s->walls.magnetic, &space));
  TRY(space_create_grounded(s->mesh, job->order, s->taper, s->walls.magnetic, solver->closed.count,
                            solver->closed.ground, &grounded));
  TRY(hodge_create_forms(solver, space, grounded));
  *out = retain(solver);
  return M2D_OK;
}

struct part_integrand {
  struct plan plan;
  m2d_field *field;
  const int32_t *part; // of each cell
};

static m2d_status add_integral(const void *user, int32_t cell, void *sums) {
  const struct part_integrand *f = user;
  sample integral;
  if (f->part[cell] < 0) return M2D_OK;
  TRY(cell_integral(&f->plan, f->field, cell, integral));
  ((double complex *)sums)[f->part[cell]] += integral[0];
  return M2D_OK;
}

static m2d_status integrate_parts(const struct solenoidal *solver, m2d_field *field,
                                  double complex *sums) {
  m2d_mesh *mesh = solver->job->setting->mesh;
  struct part_integrand f = {.field = field, .part = solver->closed.of_cell};
  TRY(plan_for_field(&f.plan, mesh, field, 1, 0));
  if (field->rough) f.plan.degree += solver->job->order; // as accurate as the mass matrix
  return sum_over(context_of(solver), "integrating", mesh->cell_count, add_integral, &f,
                  (size_t)solver->closed.count * sizeof *sums, sums);
}

// Subtracts the integral of tangential.t around each closed part.
static m2d_status subtract_circulations(const struct solenoidal *solver, m2d_field *tangential,
                                        double complex *sums) {
  m2d_mesh *mesh = solver->job->setting->mesh;
  struct plan plan;
  TRY(plan_for_field(&plan, mesh, tangential, 1, 0));
  plan.degree += 2 * solver->job->order;
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    const int32_t cell = mesh->edge_cells[e][0], part = solver->closed.of_cell[cell];
    double complex along = 0;
    if (part < 0 || !on_boundary(mesh, e)) continue;
    TRY(trace_series(&plan, tangential, e, 1, &along));
    sums[part] -= side_reversed(mesh, cell, side_of_edge(mesh, cell, e)) ? -along : along;
  }
  return M2D_OK;
}

// In the hierarchical basis a constant lies in the vertices' functions alone.
static m2d_status subtract_constants(const struct closed_parts *closed,
                                     const double complex *constants, struct function *f) {
  const m2d_mesh *mesh = f->space->mesh;
  for (int32_t k = 0; k < closed->count; k++)
    if (cimag(constants[k]) != 0 && !f->imaginary) NEW(arena_of(f), f->imaginary, f->space->size);
  SCRATCH(scratch, context_of(f));
  bool *done = NULL;
  NEW(&scratch, done, mesh->vertex_count);
  for (int32_t c = 0; c < mesh->cell_count; c++)
    for (int32_t k = 0; closed->of_cell[c] >= 0 && k < cell_shape(mesh, c); k++) {
      const int32_t v = mesh->cell_vertices[c][k];
      if (!done[v]) function_set(f, v, function_get(f, v) - constants[closed->of_cell[c]]);
      done[v] = true;
    }
  return M2D_OK;
}

m2d_status solenoidal_scale_xi(const struct solenoidal *solver, m2d_field *xi, m2d_field **phi) {
  const struct closed_parts *closed = &solver->closed;
  SCRATCH(scratch, context_of(solver));
  double complex *grounds = NULL;
  NEW(&scratch, grounds, closed->count);
  TRY(function_sum(1, (double complex[]){1 / solver->job->omega2}, &xi, phi));
  for (int32_t k = 0; k < closed->count; k++)
    grounds[k] = function_get(function_of(*phi), closed->ground[k]);
  return subtract_constants(closed, grounds, function_of(*phi));
}

m2d_status solenoidal_set_means(struct solenoidal *solver, m2d_field *xi, m2d_field *tangential) {
  struct closed_parts *closed = &solver->closed;
  if (closed->count == 0) return M2D_OK;
  SCRATCH(scratch, context_of(solver));
  AUTO m2d_field *curl = NULL;
  double complex *excess = NULL;
  NEW(&scratch, excess, closed->count);
  if (!closed->mass) {
    NEW(arena_of(solver), closed->mass, closed->count);
    TRY(integrate_parts(solver, solver->job->setting->medium.mu_z, closed->mass));
  }
  TRY(m2d_field_multiply(solver->job->setting->medium.mu_z, xi, &curl));
  TRY(integrate_parts(solver, curl, excess));
  if (tangential) TRY(subtract_circulations(solver, tangential, excess));
  for (int32_t k = 0; k < closed->count; k++) excess[k] /= closed->mass[k];
  return subtract_constants(closed, excess, function_of(xi));
}

static m2d_status solve_grounded(struct solenoidal *solver, struct drive drive, double scale,
                                 m2d_field **solution) {
  if (!solver->potential) TRY(m2d_system_create(solver->grounded, &solver->potential));
  return hodge_solve_scalar(solver->job->setting, solver->potential, drive, scale, solution);
}

m2d_status solenoidal_solve_phi(struct solenoidal *solver, m2d_field *xi, m2d_field *tangential,
                                m2d_field **phi) {
  return solve_grounded(solver, (struct drive){.density = xi, .tangential = tangential}, -1, phi);
}

static const double quasistatic = 1e-5; // iterate if omega^2 / lambda_1 is below this
static const double settled = 1e-13;    // a smaller relative change in a round is rounding
enum { MAX_ROUNDS = 12 };               // a few do, unless the survey overestimates lambda_1

static bool agree(const struct function *a, const struct function *b) {
  double size = 0, change = 0;
  for (int32_t d = 0; d < a->space->size; d++) {
    size = fmax(size, cabs(function_get(a, d)));
    change = fmax(change, cabs(function_get(a, d) - function_get(b, d)));
  }
  return change <= settled * size;
}

// Near omega^2 = 0 the matrix of xi is singular to rounding, but xi = xi(0) + omega^2 phi, where
// both terms have the matrix of phi. Each round of that gains the factor omega^2 / lambda_1.
// Leaves *xi NULL if an unexpectedly low mode keeps the rounds from converging.
static m2d_status solve_quasistatic(struct solenoidal *solver, struct drive drive, m2d_field **xi) {
  const double complex omega2 = solver->job->omega2;
  AUTO m2d_field *start = NULL;
  const struct drive inside = {.flux = drive.flux, .density = drive.density};
  TRY(solve_grounded(solver, inside, 0, &start));
  TRY(solenoidal_set_means(solver, start, drive.tangential));
  AUTO m2d_field *current = retain(start);
  bool converged = omega2 == 0;
  for (int32_t round = 0; round < MAX_ROUNDS && !converged; round++) {
    AUTO m2d_field *phi = NULL, *previous = current;
    current = NULL;
    TRY(solenoidal_solve_phi(solver, previous, drive.tangential, &phi));
    TRY(function_sum(2, (double complex[]){1, omega2}, (m2d_field *[]){start, phi}, &current));
    TRY(solenoidal_set_means(solver, current, drive.tangential));
    converged = agree(function_of(current), function_of(previous));
  }
  *xi = converged ? retain(current) : NULL;
  return M2D_OK;
}

m2d_status solenoidal_solve_xi(struct solenoidal *solver, struct drive drive, m2d_field **xi) {
  const struct job *job = solver->job;
  *xi = NULL;
  if (!solver->magnetic && cabs(job->omega2) < quasistatic * job->survey.scale)
    TRY(solve_quasistatic(solver, drive, xi));
  if (*xi) return M2D_OK;
  if (!solver->magnetic) {
    AUTO m2d_form *shifted = NULL;
    TRY(form_combine(solver->stiffness, -job->omega2, solver->mass, &shifted));
    TRY(m2d_system_create(shifted, &solver->magnetic));
    TRY(check_resonance(job, solver->magnetic, solver->mass));
  }
  TRY(hodge_solve_scalar(job->setting, solver->magnetic, drive, -job->omega2, xi));
  // The equation fixes the mean, but only to rounding errors over omega^2.
  return solenoidal_set_means(solver, *xi, drive.tangential);
}

m2d_status solenoidal_dual_weight(struct solenoidal *solver, m2d_field *xi, m2d_field **weight) {
  AUTO m2d_field *error = NULL, *zeta = NULL;
  TRY(recover_difference(function_of(xi), &error));
  struct function *e = function_of(error);
  for (int32_t d = 0; e->imaginary && d < e->space->size; d++) e->imaginary[d] *= -1;
  TRY(solenoidal_set_means(solver, error, NULL));
  TRY(solenoidal_solve_xi(solver, (struct drive){.density = error}, &zeta));
  return recover_difference(function_of(zeta), weight);
}

m2d_status curl_over_eps(const struct setting *s, m2d_field *p, m2d_field **field) {
  AUTO m2d_field *curl = NULL;
  TRY(m2d_field_derive(p, M2D_CURL, &curl));
  return m2d_field_multiply(s->medium.inverse_eps, curl, field);
}
