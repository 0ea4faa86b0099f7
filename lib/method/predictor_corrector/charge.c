// The charge that a source deposits, which fixes the divergence of the field.
#include "method/predictor_corrector/parts.h"

#include "core/sum.h"
#include "field/data.h"
#include "field/expression.h"
#include "mesh/corner.h"
#include "norm/norm.h"

// A quick rule balances each cell. Where that leaves more than `suspicious` of the integral of |f|
// around the cell, a careful rule tells a charge from the error of the quick one.
enum { QUICK_CELL_DEGREE = 2, QUICK_SIDE_DEGREE = 3, CAREFUL_CELL_DEGREE = 20 };
static const double suspicious = 1e-3;

// Sums of |div f| over cells and over lines, and of |f|^2. In the plane, the first two have the
// unit of the L2 norm of f.
struct charges {
  double spread, on_lines, square;
};

// A pair of rules, for a cell and for its sides.
struct rules {
  struct plan cell, side;
};

struct audit {
  m2d_field *source, *divergence;
  struct rules quick, careful;
  const uint8_t *corners;
};

// Gauss's theorem on a cell: the flux through its sides less the integral of the divergence is the
// charge on lines inside. `size` is what that compares with.
static m2d_status balance(const struct audit *audit, const struct rules *rules, int32_t cell,
                          struct charges *found, double *size) {
  sample spread, f[BATCH];
  double complex flux = 0;
  TRY(cell_integral(&rules->cell, audit->divergence, cell, spread));
  *size = 0;
  for (int32_t k = 0; k < cell_shape(rules->cell.mesh, cell); k++) {
    struct sweep sweep;
    TRY(sweep_side(&sweep, &rules->side, cell, k));
    while (sweep_next(&sweep)) {
      TRY(field_sample(audit->source, M2D_VALUE, &sweep.at, f));
      for (int32_t q = 0; q < sweep.at.count; q++) {
        flux += sweep.at.weight[q] *
                (f[q][0] * sweep.at.normal[q][0] + f[q][1] * sweep.at.normal[q][1]);
        *size += sweep.at.weight[q] * (cabs(f[q][0]) + cabs(f[q][1]));
      }
    }
  }
  found->spread = cabs(spread[0]);
  found->on_lines = cabs(flux - spread[0]);
  return M2D_OK;
}

// A source may be singular at a corner, so cells there are excused from the balance.
static m2d_status audit_cell(const void *user, int32_t cell, void *sums) {
  const struct audit *audit = user;
  struct charges *total = sums;
  const struct plan *plan = &audit->quick.cell;
  const m2d_mesh *mesh = plan->mesh;
  struct charges found = {0};
  double size = 0;
  bool at_corner = false;
  for (int32_t k = 0; k < cell_shape(mesh, cell); k++) {
    const int32_t edge = mesh->cell_edges[cell][k];
    double jump = 0;
    at_corner |= (audit->corners[mesh->cell_vertices[cell][k]] & CORNER_SHARP) != 0;
    if (mesh->edge_cells[edge][1] == cell)
      TRY(edge_jump_square(plan, audit->source, M2D_NORMAL, edge, &jump));
    total->on_lines += sqrt(jump * edge_length(mesh, edge));
  }
  TRY(balance(audit, &audit->quick, cell, &found, &size));
  if (!at_corner && found.on_lines > suspicious * size) {
    TRY(balance(audit, &audit->careful, cell, &found, &size));
    total->on_lines += found.on_lines;
  }
  TRY(cell_square(plan, audit->source, M2D_VALUE, cell, &found.square));
  total->spread += found.spread;
  total->square += found.square;
  return M2D_OK;
}

static m2d_status audit_source(const struct setting *s, m2d_field *divergence,
                               struct charges *total) {
  struct audit audit = {.source = s->source, .divergence = divergence};
  TRY(plan_init_fixed(&audit.quick.cell, s->mesh, QUICK_CELL_DEGREE, SPLIT_NONE));
  TRY(plan_init_fixed(&audit.quick.side, s->mesh, QUICK_SIDE_DEGREE, SPLIT_NONE));
  TRY(plan_init_fixed(&audit.careful.cell, s->mesh, CAREFUL_CELL_DEGREE, SPLIT_NONE));
  TRY(plan_init_fixed(&audit.careful.side, s->mesh, MAX_RULE_DEGREE, SPLIT_NONE));
  TRY(mesh_corner_flags(s->mesh, &audit.corners));
  return sum_over(context_of(s), "checking the source", s->mesh->cell_count, audit_cell, &audit,
                  sizeof *total, total);
}

m2d_status find_charge(const struct job *job, m2d_field **charge) {
  const double line_limit = 1e-2, static_limit = 1e-4; // the charges that are let pass, over ||f||
  const double noise = 1e-7; // difference quotients are good to about 1e-8
  const struct setting *s = job->setting;
  AUTO m2d_field *divergence = NULL;
  struct charges total = {0};
  TRY(m2d_field_derive(s->source, M2D_DIV, &divergence));
  if (!field_constant_value(s->source)) TRY(audit_source(s, divergence, &total));
  const double size = sqrt(total.square);
  if (total.on_lines > line_limit * size)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "the source jumps, or varies too fast for the mesh, so that it leaves a charge on "
                "a line; the continuous elements of the method predictor-corrector cannot follow "
                "the field there; use nedelec");
  if (job->omega2 != 0)
    return total.spread > noise * size
               ? field_sum(1, (double complex[]){-1 / job->omega2}, &divergence, charge)
               : M2D_OK;
  if (total.spread > static_limit * size)
    return FAIL(job->context, M2D_ERROR_UNSUPPORTED,
                "at omega^2 = 0 the method predictor-corrector needs a source without divergence; "
                "remove its gradient part, or use nedelec, which does");
  if (!field_is_zero(s->divergence)) *charge = retain(s->divergence);
  return M2D_OK;
}
