#include "usage.h"

#include "text.h"
#include <math.h>
#include <string.h>

enum { DEFAULT_N = 8, DEFAULT_COUNT = 5 };

static outcome refuse_if(bool wrong, const char *message) {
  return wrong ? complain(WRONG_USAGE, "%s", message) : SUCCESS;
}

static enum input_kind classify(const char *input) {
  static const char *const domains[] = {"square", "lshape", "slit", "checkerboard", "frame"};
  for (int32_t k = 0; k < COUNT_OF(domains); k++)
    if (!strcmp(input, domains[k])) return BUILT_IN;
  return has_extension(input, ".geo") ? GEO_FILE : MSH_FILE;
}

static outcome settle_input(struct options *o) {
  TRY(refuse_if(!o->input, "the input is missing: a .msh or .geo file, or square, lshape, slit, "
                           "checkerboard or frame"));
  o->input_kind = classify(o->input);
  // A word that may be a misspelt domain is reported as such when the mesh is loaded.
  const bool is_file = o->input_kind != BUILT_IN && strpbrk(o->input, "./");
  TRY(refuse_if(is_file && (o->n || o->cells),
                "--n and --cells apply to built-in domains; for a file use --size or --refine"));
  TRY(refuse_if(o->input_kind != GEO_FILE && !isnan(o->size),
                "--size applies to .geo files; use --n for a built-in domain, or --refine"));
  if (!o->n) o->n = DEFAULT_N;
  return SUCCESS;
}

static outcome check_source(const struct options *o) {
  TRY(refuse_if(isnan(o->omega2[0]), "'solve' needs --omega2"));
  return refuse_if((o->div[0] || o->div[1]) && (o->omega2[0] != 0 || o->omega2[1] != 0),
                   "--div applies at --omega2 0; at any other frequency f fixes the divergence");
}

static outcome check_output(const struct options *o) {
  TRY(refuse_if(o->output && !has_extension(o->output, ".vtu") && !has_extension(o->output, ".msh"),
                "--output needs a file name that ends in .vtu or .msh"));
  TRY(refuse_if(o->plot && !has_extension(o->plot, ".png") && !has_extension(o->plot, ".svg"),
                "--plot needs a file name that ends in .png or .svg"));
  double xy[2];
  for (int32_t k = 0; k < o->probes.count; k++)
    TRY(refuse_if(read_reals(o->probes.items[k].value, ',', 2, xy) != 2,
                  "--probe needs two numbers, X,Y"));
  return SUCCESS;
}

outcome settle_usage(struct options *o) {
  TRY(settle_input(o));
  if (o->command == SOLVE) TRY(check_source(o));
  if (!o->count) o->count = DEFAULT_COUNT;
  return check_output(o);
}
