#include "study/wave/driven.h"

#include "field/data.h"
#include "field/expression.h"
#include "field/rebase.h"
#include "hp/shapes.h"
#include "hp/tolerance.h"
#include "maxwell/resonance.h"
#include "mesh/pierce.h"
#include "singular/regularity.h"
#include "study/accuracy.h"
#include "study/wave/far_field.h"
#include "study/wave/scalar.h"

#include <float.h>
#include <maxwell2d/norm.h>

enum { SIZE_DEGREE = 6 };     // of the quadrature for the size of a field, which needs one digit
enum { FIELD_ROUNDING = 10 }; // the rounding error of a field per cell, in units of DBL_EPSILON

// A line current keeps this share of the domain's diameter from an open boundary, each of whose
// edges is looked at in so many steps.
static const double least_clearance = 5e-3;
enum { RIM_SAMPLES = 400 };

struct drive {
  struct arena arena;
  struct job job; // on a mesh that has the line currents as vertices
  bool axial;
  int32_t *vertices; // of those
  struct surroundings around;
  m2d_field *incident; // the scalar of the plane wave, or NULL
};

static void release_drive(struct drive *d) {
  release(d->incident);
  release(d->job.setting);
  release(d->job.problem);
  arena_release(&d->arena);
}

static m2d_status refuse(const struct job *job, const char *message) {
  return FAIL(job->context, M2D_ERROR_UNSUPPORTED, "%s", message);
}

static m2d_status check_drive(const struct job *job, bool axial) {
  const struct setting *s = job->setting;
  if (axial && !(field_is_zero(s->source) && field_is_zero(s->divergence) &&
                 field_is_zero(s->walls.tangential)))
    return refuse(job,
                  "a field along the axis cannot be driven by sources or wall data in the plane; "
                  "give an axial source (--fz), a line current or a plane wave");
  if (!axial && (!field_is_zero(s->axial_source) || job->problem->current_count > 0))
    return refuse(job, "axial sources and line currents drive a field along the axis; choose the "
                       "polarisation out of the plane");
  if (s->walls.open && !(creal(job->omega2) > 0))
    return refuse(job, "waves leave through an open boundary only if Re omega^2 is positive");
  if (!axial && job->omega2 == 0) return refuse(job, "a metal needs an omega^2 other than 0");
  return M2D_OK;
}

static m2d_status pierce_currents(struct drive *d, const m2d_problem *given) {
  AUTO m2d_mesh *mesh = retain(given->mesh);
  NEW(&d->arena, d->vertices, given->current_count);
  for (int32_t k = 0; k < given->current_count; k++) {
    const double *x = given->currents[k].x;
    AUTO m2d_mesh *before = mesh;
    mesh = NULL;
    TRY(mesh_pierce(before, x, &mesh, &d->vertices[k]));
    if (d->vertices[k] < 0)
      return FAIL(d->arena.context, M2D_ERROR_NOT_FOUND,
                  "the line current at (%g, %g) lies outside the mesh, or in a conductor", x[0],
                  x[1]);
  }
  return m2d_problem_copy(given, mesh, &d->job.problem);
}

// The rings of the absorbing layer cannot follow a singularity, and a conductor shorts a current.
static m2d_status check_current(const struct job *job, const double x[2], int32_t vertex) {
  const struct setting *s = job->setting;
  for (int32_t e = 0; e < s->mesh->edge_count; e++) {
    const int32_t *ends = s->mesh->edge_vertices[e];
    // In the dual problem an electric wall is a magnetic one.
    if (s->walls.kind[e] == WALL_MAGNETIC && (ends[0] == vertex || ends[1] == vertex))
      return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                  "the line current at (%g, %g) lies on an electric wall, which shorts it", x[0],
                  x[1]);
    for (int32_t k = 0; s->walls.kind[e] == WALL_OPEN && k <= RIM_SAMPLES; k++) {
      double offset[2];
      edge_point(s->mesh, e, (double)k / RIM_SAMPLES, offset, NULL);
      const double *origin = s->mesh->xy[ends[0]];
      if (hypot(origin[0] + offset[0] - x[0], origin[1] + offset[1] - x[1]) <
          least_clearance * job->survey.diameter)
        return FAIL(
            job->context, M2D_ERROR_UNSUPPORTED,
            "the line current at (%g, %g) lies too near the open boundary; widen the window", x[0],
            x[1]);
    }
  }
  return M2D_OK;
}

static m2d_status prepare(struct drive *d, const struct job *job) {
  struct setting *setting = NULL;
  const struct plane_wave wave = job->problem->incident;
  TRY(check_drive(job, d->axial));
  TRY(pierce_currents(d, job->problem));
  TRY(problem_setting(d->job.problem, &setting));
  d->job.setting = setting;
  for (int32_t k = 0; k < job->problem->current_count; k++)
    TRY(check_current(&d->job, job->problem->currents[k].x, d->vertices[k]));
  TRY(find_surroundings(setting, job->omega2, &d->around));
  if (wave.amplitude == 0) return M2D_OK;
  if (job->problem->current_count > 0 || !field_is_zero(setting->axial_source) ||
      !field_is_zero(setting->source) || !field_is_zero(setting->walls.tangential))
    return refuse(job,
                  "beside another source, a plane wave would have no scattering width; solve for "
                  "each alone, and add the fields");
  if (d->around.obstacle)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED, "a plane wave cannot come in: %s",
                d->around.obstacle);
  return incident_create(job->context, &d->around, wave, d->axial, &d->incident);
}

static m2d_status add_loads(const struct job *job, m2d_form *load) {
  const struct setting *s = job->setting;
  AUTO m2d_field *flux = NULL, *trace = NULL;
  TRY(m2d_form_add_load(load, M2D_CELLS, 1, s->axial_source, 0, M2D_VALUE));
  if (!field_is_zero(s->source)) {
    TRY(m2d_field_multiply(s->medium.inverse_eps, s->source, &flux));
    TRY(m2d_form_add_load(load, M2D_CELLS, 1, flux, 0, M2D_CURL));
  }
  if (field_is_zero(s->walls.tangential)) return M2D_OK;
  TRY(m2d_field_derive(s->walls.tangential, M2D_TANGENTIAL, &trace));
  return form_add_term(load, (struct term){.measure = M2D_BOUNDARY_EDGES,
                                           .scale = -job->omega2,
                                           .weight = trace,
                                           .load = true});
}

// The result's field is the bare scalar, less the plane wave.
static m2d_status solve_scalar(const struct drive *d, const struct job *job, m2d_result **result) {
  SCRATCH(scratch, job->context);
  const int32_t currents = job->problem->current_count;
  AUTO struct scalar_forms *forms = NULL;
  AUTO m2d_form *form = NULL;
  AUTO m2d_system *system = NULL;
  AUTO m2d_field *walls = NULL, *xi = NULL;
  struct point_load *points = NULL;
  NEW(&scratch, points, currents);
  for (int32_t k = 0; k < currents; k++)
    points[k] =
        (struct point_load){.dof = d->vertices[k], .value = job->problem->currents[k].strength};
  TRY(scalar_forms_create(job, &forms));
  TRY(form_combine(forms->stiffness, -job->omega2, forms->mass, &form));
  TRY(system_create(
      form,
      (struct system_options){.is_complex = setting_layer(job->setting) != NULL, .condense = true},
      &system));
  TRY(check_resonance(job, system, forms->mass));
  TRY(add_loads(job, form));
  if (d->incident)
    TRY(incident_add_loads(job->setting, &d->around, d->incident, job->omega2, form, &walls));
  TRY(system_solve_with_points(system, form, &walls, currents, points, &xi));
  TRY(result_from_field(xi, form_unknowns(form), result));
  (*result)->modes[0].omega2 = job->omega2;
  return M2D_OK;
}

static m2d_status solve_level(void *user, struct level *level) {
  level->job.detuning = &level->detuning;
  return solve_scalar(user, &level->job, &level->result);
}

// Near a line current the energy is infinite, so cells count by their distance from the nearest.
static m2d_status weigh_by_distance(const struct drive *d, const struct job *job,
                                    struct arena *arena, double **weights) {
  const m2d_mesh *mesh = job->setting->mesh;
  const double waves = sqrt(cabs(job->omega2) * job->survey.eps_max * job->survey.mu_max);
  const double reach = fmin(job->survey.diameter / 4, 1 / waves);
  NEW(arena, *weights, mesh->cell_count);
  for (int32_t c = 0; c < mesh->cell_count; c++) {
    struct frame centre;
    double nearest = reach, offset[2];
    frame_at_centre(mesh, c, &centre);
    for (int32_t k = 0; k < job->problem->current_count; k++) {
      vertex_offset(mesh, d->vertices[k], mesh->cell_vertices[c][0], offset);
      nearest = fmin(nearest, hypot(offset[0] + centre.offset[0], offset[1] + centre.offset[1]));
    }
    (*weights)[c] = pow(nearest / reach, 2 * CURRENT_EXPONENT);
  }
  return M2D_OK;
}

// The squared L2 norm of E in the plane.
static m2d_status electric_square(const struct setting *s, m2d_field *xi, double complex omega2,
                                  double *square) {
  SCRATCH(scratch, context_of(s));
  const struct setting *plain = setting_plain(s);
  AUTO m2d_field *own = NULL, *electric = NULL;
  double *squares = NULL;
  NEW(&scratch, squares, plain->mesh->cell_count);
  TRY(field_rebase(xi, s->mesh, plain->mesh, &own));
  TRY(scalar_to_electric(plain, own, plain->source, omega2, false, &electric));
  TRY(m2d_field_cell_norms(electric, plain->mesh, M2D_NORM_L2, SIZE_DEGREE, squares));
  for (int32_t c = 0; c < plain->mesh->cell_count; c++) *square += squares[c];
  return M2D_OK;
}

// The error is relative to the energy in the window. In a source, E is what is left of Curl xi
// after f, and may have far less.
static m2d_status profile_field(const void *user, const struct level *level, int32_t index,
                                struct mode_profile *profile) {
  const struct job *job = &level->job;
  const struct setting *s = job->setting;
  m2d_field *xi = level->result->modes[index].field;
  SCRATCH(scratch, job->context);
  double *weights = NULL, energy = 0;
  if (job->problem->current_count > 0) TRY(weigh_by_distance(user, job, &scratch, &weights));
  TRY(scalar_shells(s, xi, job->omega2, weights, profile));
  for (int32_t c = 0; c < setting_plain(s)->mesh->cell_count; c++)
    energy += profile->cells[c].energy;
  double size = energy;
  profile->square = 0;
  if (!field_is_zero(s->source) || !field_is_zero(s->walls.tangential)) {
    TRY(electric_square(s, xi, job->omega2, &profile->square));
    size = fmin(size, pow(cabs(job->omega2), 2) * job->survey.eps_min * profile->square);
  }
  profile_scale(profile, s->mesh->cell_count, size > 0 ? 1 / size : 0);
  profile->floor = FIELD_ROUNDING * DBL_EPSILON * s->mesh->cell_count *
                   (size > 0 ? sqrt(energy / size) : 1) / sqrt(level->detuning);
  return M2D_OK;
}

static m2d_status find_wave(const void *user, const struct setting *s, int32_t cell,
                            struct local_wave *wave) {
  return cavity_wave(((const struct drive *)user)->job.omega2, s, cell, wave);
}

static m2d_status find_outer_waves(const void *user, const struct setting *s,
                                   struct layer_request *request) {
  const double size = cabs(((const struct drive *)user)->job.omega2);
  return scalar_outer_waves(s, size, size, request);
}

// From the result with the bare scalar to the user's.
static m2d_status present(const struct drive *d, const struct setting *s, const m2d_result *bare,
                          m2d_result **out) {
  const struct setting *plain = setting_plain(s);
  const struct mode *solved = bare->modes;
  AUTO m2d_field *own = NULL, *total = NULL, *scattered = NULL;
  TRY(result_create(plain->mesh, 1, bare->unknowns, out));
  m2d_result *result = *out;
  result_adopt_judgement(result, bare);
  result->modes[0] =
      (struct mode){.omega2 = solved->omega2, .error = solved->error, .suspect = solved->suspect};
  TRY(field_rebase(solved->field, s->mesh, plain->mesh, &own));
  TRY(field_sum(d->incident ? 2 : 1, (double complex[]){1, 1}, (m2d_field *[]){own, d->incident},
                &total));
  TRY(scalar_to_result(plain, total, plain->source, d->axial, result, 0));
  if (!d->around.obstacle) TRY(far_field_add(s, &d->around, solved->field, d->axial, result));
  if (!d->incident) return M2D_OK;
  AUTO m2d_field *alone = NULL;
  TRY(incident_electric(&d->around, d->incident, solved->omega2, d->axial, &alone));
  TRY(field_sum(2, (double complex[]){1, -1}, (m2d_field *[]){result->modes[0].field, alone},
                &scattered));
  TRY(result_add_field(result, 0, "scattered", scattered));
  struct mode_parts parts = scalar_parts(plain, solved->field, NULL);
  parts.fields[OF_MU_Z] = total;
  return widths_add(&parts, &d->around, d->job.problem->incident, d->axial, result);
}

static m2d_status solve_to_tolerance(struct drive *d, m2d_result **result) {
  AUTO struct hp_search *search = NULL;
  AUTO struct level *best = NULL;
  struct tolerance_task task = scalar_task(d);
  task.solve = solve_level;
  task.profile = profile_field;
  task.wave = find_wave;
  task.outer_waves = find_outer_waves;
  task.current_count = d->job.problem->current_count;
  task.currents = d->vertices;
  task.forced = task.interior = true;
  TRY(hp_search_create(&d->job, &task, &search));
  TRY(hp_search_run(search, 1, &best));
  return present(d, best->job.setting, best->result, result);
}

static m2d_status solve_at_order(struct drive *d, m2d_result **result) {
  const struct setting *plain = d->job.setting;
  AUTO struct setting *setting = NULL;
  AUTO m2d_result *bare = NULL;
  struct layer_request request = {.order = d->job.order};
  struct job job = d->job;
  double exponent = HUGE_VAL;
  if (plain->walls.open) TRY(find_outer_waves(d, plain, &request));
  TRY(setting_stretch(plain, &request, &setting));
  job.setting = setting;
  TRY(solve_scalar(d, &job, &bare));
  if (job.survey.metal) TRY(check_metal_corners(plain, CRITICAL_EXPONENT, &exponent));
  bare->modes[0].suspect = exponent < CRITICAL_EXPONENT;
  result_set_uncut(bare, job.problem->mesh);
  return present(d, setting, bare, result);
}

m2d_status solve_wave(const struct job *job, bool axial, m2d_result **result) {
  struct drive d __attribute__((cleanup(release_drive))) = {
      .arena.context = job->context, .job = *job, .axial = axial};
  d.job.problem = NULL;
  d.job.setting = NULL;
  TRY(prepare(&d, job));
  return (job->goal.tolerance > 0 ? solve_to_tolerance : solve_at_order)(&d, result);
}
