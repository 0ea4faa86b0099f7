#include "usage.h"

#include "plot.h"
#include "text.h"
#include "units.h"
#include <math.h>
#include <string.h>
#include <unistd.h>

// A mesh that the library refines by itself starts coarse.
enum { DEFAULT_N = 8, DEFAULT_COARSE_N = 2 };

static const double DEFAULT_TOLERANCE = 1e-6, DEFAULT_REFERENCE = 50;

static outcome refuse_if(bool wrong, const char *message) {
  return wrong ? complain(WRONG_USAGE, "%s", message) : SUCCESS;
}

static enum input_kind classify(const char *input) {
  static const char *const domains[] = {"square", "lshape", "slit", "checkerboard", "frame"};
  for (int32_t k = 0; k < COUNT_OF(domains); k++)
    if (!strcmp(input, domains[k])) return BUILT_IN;
  static const char *const cad[] = {".step", ".stp", ".iges", ".igs", ".brep", ".brp"};
  for (int32_t k = 0; k < COUNT_OF(cad); k++)
    if (has_extension(input, cad[k])) return CAD_FILE;
  return has_extension(input, ".geo") || has_extension(input, ".geo_unrolled") ? GEO_FILE
                                                                               : MSH_FILE;
}

static outcome settle_input(struct options *o) {
  TRY(refuse_if(!o->input, "the input is missing: a .msh or .geo file, or square, lshape, slit, "
                           "checkerboard or frame"));
  o->input_kind = classify(o->input);
  // A word that may be a misspelt domain is reported as such when the mesh is loaded.
  const bool is_file =
      o->input_kind != BUILT_IN && (strpbrk(o->input, "./") || access(o->input, F_OK) == 0);
  TRY(refuse_if(is_file && (o->n || o->cells),
                "--n and --cells apply to built-in domains; for a file use --size or --refine"));
  TRY(refuse_if(
      o->input_kind != GEO_FILE && o->input_kind != CAD_FILE && !isnan(o->size),
      "--size applies to .geo files and CAD files; use --n for a built-in domain, or --refine"));
  TRY(refuse_if(o->input_kind != GEO_FILE && o->variables.count, "--set applies to .geo files"));
  if (!o->n) o->n = isnan(o->tol) && !o->adapt ? DEFAULT_N : DEFAULT_COARSE_N;
  return SUCCESS;
}

static bool defaults_to_tolerance(const struct options *o) {
  if (o->command == MESH || o->order || o->element) return false;
  return !o->method || m2d_method_takes_tolerance(o->method);
}

static outcome settle_accuracy(struct options *o) {
  TRY(refuse_if(o->order && !isnan(o->tol),
                "--tol chooses the order itself; give either --order or --tol"));
  TRY(refuse_if(o->adapt && !isnan(o->tol),
                "--tol refines by itself; give either --adapt or --tol"));
  if (o->adapt && defaults_to_tolerance(o)) o->order = 1;
  if (isnan(o->tol) && defaults_to_tolerance(o)) o->tol = DEFAULT_TOLERANCE;
  TRY(refuse_if(isnan(o->tol) && !isnan(o->resolution),
                "--resolution is for --tol, not for a fixed order"));
  TRY(refuse_if(isnan(o->tol) && !isnan(o->loss_tol),
                "--loss-tol is for --tol, not for a fixed order"));
  return refuse_if(
      isnan(o->tol) && (o->max_unknowns || !isnan(o->max_seconds)),
      "--max-unknowns and --max-seconds limit the work for --tol, not for a fixed order");
}

static outcome settle_frequency(struct options *o) {
  const struct range *f = &o->frequency;
  const bool squared = (o->command == EIGEN && !isnan(o->target)) || !isnan(o->omega2[0]);
  TRY(refuse_if(f->count && !o->unit, "--frequency is in Hz, so it needs the mesh's --unit"));
  TRY(refuse_if(f->count && (o->wavelength.count || squared),
                "--frequency stands for --wavelength, --target or --omega2; give only one"));
  TRY(refuse_if(f->count > 1 && o->command != MODES, "only 'modes' sweeps over --frequency"));
  TRY(refuse_if(o->wavelength.count > 1 && o->command != MODES,
                "only 'modes' sweeps over --wavelength"));
  TRY(refuse_if(o->wavelength.count && squared,
                "--wavelength stands for --target or --omega2 here; give only one"));
  if (!f->count && (!o->wavelength.count || o->command == MODES)) return SUCCESS;
  const double first =
      f->count ? wave_number_of(o->unit, f->first) : 2 * M_PI / o->wavelength.first;
  const double last = f->count ? wave_number_of(o->unit, f->last) : first;
  TRY(refuse_if(!isnormal(first * first) || !isnormal(last * last),
                f->count ? "--frequency is out of range" : "--wavelength is out of range"));
  if (f->count) o->wavelength = (struct range){2 * M_PI / first, 2 * M_PI / last, f->count};
  if (o->command == EIGEN) o->target = first * first;
  if (o->command == SOLVE) o->omega2[0] = first * first;
  return SUCCESS;
}

static bool has_source(const struct options *o, const char *stem) {
  for (int32_t k = 0; k < o->sources.count; k++)
    if (!strncmp(o->sources.items[k].option, stem, strlen(stem))) return true;
  return false;
}

// A source along the axis needs no --polarisation.
static outcome settle_polarisation(struct options *o) {
  const bool axial = has_source(o, "fz") || o->currents.count > 0;
  const bool in_plane = has_source(o, "fx") || has_source(o, "fy") || has_source(o, "div");
  o->out_of_plane = o->polarisation ? !strcmp(o->polarisation, "out-of-plane") : axial;
  return refuse_if(o->out_of_plane ? in_plane : axial,
                   "--fz and --current drive the polarisation out-of-plane, and --fx, --fy and "
                   "--div the other; solve for one at a time");
}

static outcome check_source(const struct options *o) {
  TRY(refuse_if(isnan(o->omega2[0]),
                "'solve' needs --omega2, --wavelength, or --frequency and --unit"));
  TRY(refuse_if(o->far_field && !plot_accepts(o->far_field) && !has_extension(o->far_field, ".csv"),
                "--far-field needs a file name that ends in .csv, .png or .svg"));
  return refuse_if(has_source(o, "div") && (o->omega2[0] != 0 || o->omega2[1] != 0),
                   "--div applies at --omega2 0; at any other frequency f fixes the divergence");
}

static outcome check_output(const struct options *o) {
  TRY(refuse_if(o->output && !has_extension(o->output, ".vtu") && !has_extension(o->output, ".msh"),
                "--output needs a file name that ends in .vtu or .msh"));
  TRY(refuse_if(o->plot && !plot_accepts(o->plot),
                "--plot needs a file name that ends in .png or .svg"));
  TRY(refuse_if(o->output && o->wavelength.count > 1,
                "--output needs a single wavelength; use --csv for a sweep"));
  TRY(refuse_if(!isnan(o->window[0]) && (!o->plot || o->wavelength.count > 1),
                "--window applies to a --plot of the domain"));
  TRY(refuse_if(o->history && (!o->adapt || !plot_accepts(o->history)),
                "--history needs --adapt, and a file name that ends in .png or .svg"));
  double xy[2];
  for (int32_t k = 0; k < o->probes.count; k++)
    TRY(refuse_if(read_reals(o->probes.items[k].value, ',', 2, xy) != 2,
                  "--probe needs two numbers, X,Y"));
  return SUCCESS;
}

static outcome settle_lines(struct options *o) {
  char extension[32];
  snprintf(extension, sizeof extension, ".s%dp", 2 * o->lines.count);
  for (int32_t k = 0; k < o->walls.count; k++)
    TRY(refuse_if(!o->unit && !strcmp(o->walls.items[k].option, "conductivity"),
                  "--conductivity is in siemens per metre, so it needs the mesh's --unit"));
  TRY(refuse_if(!o->touchstone && !(isnan(o->length) && isnan(o->reference)),
                "--length and --reference are for --touchstone"));
  TRY(refuse_if(o->touchstone && (isnan(o->length) || !o->unit),
                "--touchstone needs the line's --length, and the mesh's --unit"));
  if (isnan(o->reference)) o->reference = DEFAULT_REFERENCE;
  const bool named = o->lines.count > 0 && strcmp(o->lines.items->value, "inner") != 0;
  if (!o->touchstone || !named || has_extension(o->touchstone, extension)) return SUCCESS;
  return complain(WRONG_USAGE,
                  "readers take the number of ports from the name of a Touchstone file, "
                  "so it must end in %s",
                  extension);
}

outcome settle_usage(struct options *o) {
  TRY(settle_accuracy(o));
  TRY(settle_input(o));
  TRY(settle_frequency(o));
  TRY(settle_polarisation(o));
  TRY(refuse_if(o->bend == 0, "--bend needs a radius other than 0"));
  if (o->command == SOLVE) TRY(check_source(o));
  TRY(refuse_if(o->command == MODES && !o->wavelength.count,
                "'modes' needs --wavelength, or --frequency and --unit"));
  if (!o->count && o->command == MODES) o->count = o->lines.count > 1 ? o->lines.count : 1;
  TRY(settle_lines(o));
  return check_output(o);
}
