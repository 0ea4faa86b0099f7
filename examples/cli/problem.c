// From the options to the mesh and the problem.
#include "run.h"

#include "launch.h"
#include "report.h"
#include "text.h"
#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <unistd.h>

static m2d_mesh_purpose mesh_purpose(const struct options *o) {
  return o->command == MESH || isnan(o->tol) ? M2D_FOR_ANY_ORDER : M2D_FOR_TOLERANCE;
}

static double mesh_size(const struct options *o) { return isnan(o->size) ? 0 : o->size; }

static outcome run_script_with(const struct run *run, const char **names, double *values,
                               m2d_mesh **mesh) {
  const struct options *o = run->options;
  for (int32_t k = 0; k < o->variables.count; k++) {
    const struct entry *entry = &o->variables.items[k];
    names[k] = entry->name;
    if (!entry->name || !read_reals(entry->value, ',', 1, &values[k]))
      return complain(WRONG_USAGE, "--set needs NAME=VALUE with a number as the value, not '%s'",
                      entry->value);
  }
  return check(m2d_mesh_run_geo_with(run->context, o->input, mesh_size(o), mesh_purpose(o),
                                     o->variables.count, names, values, mesh));
}

static outcome run_script(const struct run *run, m2d_mesh **mesh) {
  const char **names = calloc(run->options->variables.count + 1U, sizeof *names);
  double *values = calloc(run->options->variables.count + 1U, sizeof *values);
  const outcome result = names && values ? run_script_with(run, names, values, mesh)
                                         : complain(FAILURE, "out of memory");
  free(names);
  free(values);
  return result;
}

static outcome read_input(const struct run *run, m2d_mesh **mesh) {
  const struct options *o = run->options;
  if (o->input_kind == BUILT_IN) {
    const bool quads = o->cells && !strcmp(o->cells, "quad");
    return check(m2d_mesh_create_domain(run->context, o->input, o->n,
                                        quads ? M2D_QUADRILATERAL : M2D_TRIANGLE, mesh));
  }
  if (o->input_kind == GEO_FILE) return run_script(run, mesh);
  if (o->input_kind == CAD_FILE)
    return check(m2d_mesh_read_cad(run->context, o->input, mesh_size(o), mesh_purpose(o), mesh));
  const m2d_status status = m2d_mesh_read_msh(run->context, o->input, mesh);
  if (status == M2D_ERROR_FILE && !strpbrk(o->input, "./") && access(o->input, F_OK) != 0)
    return complain(FAILURE,
                    "'%s' is neither a file nor a built-in domain: square, lshape, slit, "
                    "checkerboard, frame",
                    o->input);
  return check(status);
}

outcome load_mesh(struct run *run) {
  const double start = wall_seconds();
  TRY(read_input(run, &run->mesh));
  if (run->options->refine) {
    OWNED(mesh) coarse = run->mesh;
    CALL(m2d_mesh_refine(coarse, run->options->refine, &run->mesh));
  }
  run->seconds[M2D_PHASE_MESH] = wall_seconds() - start;
  return SUCCESS;
}

static outcome read_value(struct run *run, const struct entry *entry, m2d_field **field,
                          int32_t *components) {
  TRY(field_from_list(run->context, &run->formulas, entry->option, entry->value, field));
  return check(m2d_field_get_components(*field, M2D_VALUE, components));
}

bool is_conducting_region(const struct run *run, const struct entry *wall) {
  return !strcmp(wall->option, "pec") &&
         m2d_mesh_find_group(run->mesh, 1, wall->value, NULL, NULL) != M2D_OK &&
         m2d_mesh_find_group(run->mesh, 2, wall->value, NULL, NULL) == M2D_OK;
}

static outcome set_wall(struct run *run, const struct entry *entry) {
  if (is_conducting_region(run, entry))
    return check(m2d_problem_set_conductor(run->problem, entry->value));
  if (strcmp(entry->option, "tangential") != 0) {
    const m2d_wall wall = !strcmp(entry->option, "pec")   ? M2D_PEC
                          : !strcmp(entry->option, "pmc") ? M2D_PMC
                                                          : M2D_OPEN;
    return check(m2d_problem_set_wall(run->problem, entry->value, wall));
  }
  OWNED(field) field = NULL;
  int32_t components = 0;
  TRY(read_value(run, entry, &field, &components));
  if (components != 2)
    return complain(WRONG_USAGE, "--tangential needs two values, EX,EY, not '%s'", entry->value);
  return check(m2d_problem_set_tangential(run->problem, entry->name, field));
}

// A point outside the mesh is refused before the work, rather than after it.
static outcome check_probes(const struct run *run) {
  const struct entries *probes = &run->options->probes;
  OWNED(mesh) mesh = NULL;
  if (probes->count) CALL(m2d_problem_get_mesh(run->problem, &mesh));
  for (int32_t k = 0; k < probes->count; k++) {
    double xy[2];
    int32_t cell = -1;
    read_reals(probes->items[k].value, ',', 2, xy);
    CALL(m2d_mesh_locate(mesh, 1, xy, &cell, NULL));
    if (cell < 0)
      return complain(
          FAILURE,
          "--probe %s lies outside the mesh, or in a conductor; 'maxwell2d mesh' prints its extent",
          probes->items[k].value);
  }
  return SUCCESS;
}

static outcome set_up_here(struct run *run) {
  const struct options *o = run->options;
  TRY(choose_method(run));
  TRY(load_mesh(run));
  CALL(m2d_problem_create(run->mesh, &run->problem));
  TRY(set_materials(run));
  for (int32_t k = 0; k < o->walls.count; k++) TRY(set_wall(run, &o->walls.items[k]));
  if (o->out_of_plane) CALL(m2d_problem_set_polarisation(run->problem, M2D_OUT_OF_PLANE));
  if (!isnan(o->bend)) CALL(m2d_problem_set_bend(run->problem, o->bend));
  TRY(set_sources(run));
  TRY(check_probes(run));
  return report_problem(run);
}

outcome set_up(struct run *run) { return agree(set_up_here(run)); }
