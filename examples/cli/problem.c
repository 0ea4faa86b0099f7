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

static outcome set_up_here(struct run *run) {
  const struct options *o = run->options;
  TRY(choose_method(run));
  TRY(load_mesh(run));
  CALL(m2d_problem_create(run->mesh, &run->problem));
  TRY(set_materials(run));
  TRY(set_walls(run));
  if (o->out_of_plane) CALL(m2d_problem_set_polarisation(run->problem, M2D_OUT_OF_PLANE));
  if (!isnan(o->bend)) CALL(m2d_problem_set_bend(run->problem, o->bend));
  TRY(set_sources(run));
  TRY(check_probes(run));
  return report_problem(run);
}

outcome set_up(struct run *run) { return agree(set_up_here(run)); }
