// maxwell2d mesh
#include "files.h"
#include "launch.h"
#include "report.h"

#include <inttypes.h>

static outcome report_counts(struct run *run) {
  static const struct {
    const char *key, *label;
    m2d_mesh_count what;
  } rows[] = {
      {"cells", "cells", M2D_COUNT_CELLS},
      {"triangles", "  triangles", M2D_COUNT_TRIANGLES},
      {"quadrilaterals", "  quadrilaterals", M2D_COUNT_QUADRILATERALS},
      {"vertices", "vertices", M2D_COUNT_VERTICES},
      {"edges", "edges", M2D_COUNT_EDGES},
      {"boundary_edges", "  on the boundary", M2D_COUNT_BOUNDARY_EDGES},
      {"curved_edges", "  curved", M2D_COUNT_CURVED_EDGES},
      {"components", "components", M2D_COUNT_COMPONENTS},
      {"holes", "holes", M2D_COUNT_HOLES},
  };
  for (int32_t k = 0; k < COUNT_OF(rows); k++) {
    int64_t count = 0;
    CALL(m2d_mesh_get_count(run->mesh, rows[k].what, &count));
    report_set(run, rows[k].key, json_integer(count));
    fprintf(run->text, "%-19s%" PRId64 "\n", rows[k].label, count);
  }
  report_set(run, "unknowns", json_integer(0));
  return SUCCESS;
}

static outcome report_extent(struct run *run) {
  double area = 0, box[4];
  CALL(m2d_mesh_get_extent(run->mesh, &area, box));
  report_set(run, "area", json_finite(area));
  report_set(run, "box", json_pack("[ffff]", box[0], box[1], box[2], box[3]));
  fprintf(run->text, "%-19s%.12g\n", "area", area);
  fprintf(run->text, "%-19s[%.10g, %.10g] x [%.10g, %.10g]", "box", box[0], box[2], box[1], box[3]);
  if (run->options->unit) fprintf(run->text, " %s", run->options->unit);
  fputc('\n', run->text);
  return SUCCESS;
}

static outcome report_groups(struct run *run, int32_t wanted_dimension) {
  const bool regions = wanted_dimension == 2;
  const char *key = regions ? "regions" : "curves", *members = regions ? "cells" : "edges";
  int64_t groups = 0;
  CALL(m2d_mesh_get_count(run->mesh, M2D_COUNT_GROUPS, &groups));
  report_set(run, key, json_array());
  for (int32_t k = 0; k < groups; k++) {
    int32_t dimension = 0, number = 0, count = 0;
    const char *name = NULL;
    CALL(m2d_mesh_get_group(run->mesh, k, &dimension, &number, &name, &count, NULL));
    if (dimension != wanted_dimension) continue;
    report_append(
        run, key,
        json_pack("{si so si}", "number", number, "name", json_text(name), members, count));
    fprintf(run->text, "%-7s%-12d", regions ? "region" : "curve", number);
    put_plain(*name ? name : "(no name)", run->text);
    fprintf(run->text, ": %d %s\n", count, members);
  }
  return SUCCESS;
}

outcome run_mesh(struct run *run) {
  TRY(agree(load_mesh(run)));
  TRY(report_counts(run));
  TRY(report_extent(run));
  TRY(report_groups(run, 2));
  TRY(report_groups(run, 1));
  report_seconds(run);
  return write_files(run, NULL);
}
