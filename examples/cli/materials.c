// From --eps, --index and their kin to the materials of the problem.
#include "run.h"

#include "text.h"
#include "units.h"
#include <math.h>
#include <string.h>

enum { MOST_COEFFICIENTS = 64 };

// The options that give a permittivity by a series: perhaps a constant, and then terms.
static const struct series {
  const char *option, *form;
  int32_t width;
  bool has_constant;
  m2d_status (*create)(m2d_context *context, double constant, int32_t count, const double *terms,
                       double micrometre, m2d_dispersion **dispersion);
} SERIES[] = {{"sellmeier", "pairs B1,C1,B2,C2,... with each C in square micrometres", 2, false,
               m2d_dispersion_create_sellmeier},
              {"drude-lorentz",
               "[EPS,]P1,R1,G1,... with plasma energy, resonance and damping in eV", 3, true,
               m2d_dispersion_create_drude_lorentz}};

static m2d_material material_of(const struct entry *entry) {
  return !strcmp(entry->option, "mu")          ? M2D_MU
         : !strcmp(entry->option, "eps-axial") ? M2D_EPS_AXIAL
                                               : M2D_EPS;
}

static bool is_index(const struct entry *entry) { return !strcmp(entry->option, "index"); }

static outcome set_dispersion(struct run *run, const struct entry *entry,
                              m2d_dispersion *dispersion) {
  run->dispersive = true;
  return check(
      m2d_problem_set_dispersion(run->problem, material_of(entry), entry->name, dispersion));
}

static outcome set_series(struct run *run, const struct entry *entry, const struct series *series) {
  OWNED(dispersion) dispersion = NULL;
  double numbers[MOST_COEFFICIENTS];
  const int32_t count = read_reals(entry->value, ',', MOST_COEFFICIENTS, numbers);
  const int32_t constants = count % series->width;
  if (count < series->width || constants > series->has_constant)
    return complain(WRONG_USAGE, "--%s needs %s, not '%s'", entry->option, series->form,
                    entry->value);
  CALL(series->create(run->context, constants ? numbers[0] : 1, count / series->width,
                      numbers + constants, micrometre_in(run->options->unit), &dispersion));
  return set_dispersion(run, entry, dispersion);
}

static outcome set_table(struct run *run, const struct entry *entry) {
  OWNED(dispersion) dispersion = NULL;
  if (!is_index(entry))
    return complain(WRONG_USAGE, "a table holds n and k, so give '%s' to --index", entry->value);
  CALL(m2d_dispersion_read_csv(run->context, entry->value, micrometre_in(run->options->unit),
                               &dispersion));
  return set_dispersion(run, entry, dispersion);
}

// XX,XY,YY,ZZ in numbers: the tensor in the plane, and the axial value.
static outcome set_full_tensor(struct run *run, const char *region, const double pairs[8]) {
  OWNED(field) tensor = NULL;
  CALL(m2d_field_create_constant(run->context, 3, pairs, &tensor));
  CALL(m2d_problem_set_material_field(run->problem, M2D_EPS, region, tensor));
  return check(m2d_problem_set_material(run->problem, M2D_EPS_AXIAL, region, pairs[6], pairs[7]));
}

static outcome check_components(const struct entry *entry, int32_t components) {
  const bool in_plane = !strcmp(entry->option, "eps");
  if (components == 1 || (in_plane && components == 3)) return SUCCESS;
  if (is_index(entry))
    return complain(WRONG_USAGE, "--index needs one value, not '%s'; give a tensor with --eps",
                    entry->value);
  return complain(WRONG_USAGE, "--%s needs one value%s, not '%s'; write a lossy one as 2+0.1i",
                  entry->option, in_plane ? " or XX,XY,YY" : "", entry->value);
}

static outcome set_formula(struct run *run, const struct entry *entry) {
  OWNED(field) field = NULL;
  OWNED(dispersion) dispersion = NULL;
  int32_t components = 0;
  if (uses_wavelength(entry->value)) {
    TRY(dispersion_from_list(run->context, &run->formulas, entry->option, entry->value,
                             is_index(entry), &components, &dispersion));
    TRY(check_components(entry, components));
    return set_dispersion(run, entry, dispersion);
  }
  TRY(field_from_list(run->context, &run->formulas, entry->option, entry->value, &field));
  CALL(m2d_field_get_components(field, M2D_VALUE, &components));
  TRY(check_components(entry, components));
  if (is_index(entry)) return check(m2d_problem_set_index_field(run->problem, entry->name, field));
  return check(
      m2d_problem_set_material_field(run->problem, material_of(entry), entry->name, field));
}

static outcome set_material(struct run *run, const struct entry *entry) {
  double pairs[8];
  for (const struct series *series = SERIES; series < SERIES + COUNT_OF(SERIES); series++)
    if (!strcmp(entry->option, series->option)) return set_series(run, entry, series);
  if (has_extension(entry->value, ".csv") || has_extension(entry->value, ".txt"))
    return set_table(run, entry);
  if (!strcmp(entry->option, "eps") && read_complexes(entry->value, 4, pairs) == 4)
    return set_full_tensor(run, entry->name, pairs);
  return set_formula(run, entry);
}

// The second of several numbers lies off the diagonal.
static void warn_of_gain(const struct entries *materials) {
  for (int32_t k = 0; k < materials->count; k++) {
    const struct entry *entry = &materials->items[k];
    double pairs[8];
    const int32_t count = read_complexes(entry->value, 4, pairs);
    for (int32_t j = 0; j < count; j++) {
      if (j == 1 || pairs[2 * j + 1] >= 0) continue;
      warn("--%s %s is gain, as fields vary as exp(-i omega t); loss is a positive imaginary part",
           entry->option, entry->value);
      return;
    }
  }
}

outcome set_materials(struct run *run) {
  const struct options *o = run->options;
  for (int32_t k = 0; k < o->materials.count; k++) TRY(set_material(run, &o->materials.items[k]));
  warn_of_gain(&o->materials);
  if (!run->dispersive || o->command != EIGEN || !o->wavelength.count) return SUCCESS;
  warn("the materials are taken at the wavelength %.9g, not at each mode's own",
       o->wavelength.first);
  return check(m2d_problem_set_wavelength(run->problem, o->wavelength.first));
}
