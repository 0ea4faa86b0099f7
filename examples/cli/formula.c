#include "formula.h"

#include "complex_formula.h"
#include "degree.h"
#include "text.h"
#include <ctype.h>
#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COMPONENTS = 3, MAX_PARSERS = 4 };

// A parser is bound to its variables, so each thread has its own of both.
struct evaluator {
  double x, y, r, theta, lambda;
  muParserHandle_t parsers[MAX_PARSERS];
  char apart[64]; // keeps the next thread's variables out of this cache line
};

struct formula {
  struct formula *next;
  int32_t components, parser_count, threads;
  int32_t slots[MAX_PARSERS]; // where each parser's first value goes among those of a point
  struct complex_formula *outer[MAX_PARSERS]; // NULL, or what the parser's values are parts of
  bool tuned, squared; // whether it takes the wavelength, and is an index that gives eps
  bool polar;          // whether r or theta is used
  int degree;          // of all parsers, or M2D_NO_DEGREE
  struct evaluator evaluators[];
};

static bool add_values(const struct formula *f, muParserHandle_t parser, int32_t p,
                       double *values) {
  int found = 0;
  const double *results = mupEvalMulti(parser, &found);
  const int32_t part = f->slots[p] % 2;
  values += f->slots[p] - part;
  for (int i = 0; results && !f->outer[p] && i < found; i++) values[2 * i + part] += results[i];
  for (int i = 0; results && f->outer[p] && i < complex_formula_count(f->outer[p]); i++) {
    const double complex z = complex_formula_value(f->outer[p], i, results) * (part ? I : 1);
    values[2 * (size_t)i] += creal(z);
    values[2 * (size_t)i + 1] += cimag(z);
  }
  return results != NULL;
}

static int32_t evaluate(int32_t count, const double *xy, int32_t region, double *values,
                        void *user) {
  (void)region;
  struct formula *f = user;
  struct evaluator *own = &f->evaluators[m2d_thread_number()];
  for (int32_t k = 0; k < count; k++, xy += 2, values += 2 * (size_t)f->components) {
    own->x = xy[0];
    own->y = xy[1];
    if (f->polar) {
      own->r = hypot(own->x, own->y);
      own->theta = atan2(own->y, own->x);
      if (own->theta < 0) own->theta += 2 * M_PI;
    }
    for (int32_t p = 0; p < f->parser_count; p++)
      if (!add_values(f, own->parsers[p], p, values)) return 1;
  }
  return 0;
}

static int32_t evaluate_at(int32_t count, const double *xy, int32_t region, double wavelength,
                           double *values, void *user) {
  struct formula *f = user;
  f->evaluators[m2d_thread_number()].lambda = wavelength;
  const int32_t code = evaluate(count, xy, region, values, user);
  for (double *n = values; f->squared && n < values + 2 * (size_t)count; n += 2) {
    const double re = n[0];
    n[0] = re * re - n[1] * n[1];
    n[1] *= 2 * re;
  }
  return code;
}

static void define_names(muParserHandle_t parser, struct evaluator *f) {
  mupDefineVar(parser, "x", &f->x);
  mupDefineVar(parser, "y", &f->y);
  mupDefineVar(parser, "r", &f->r);
  mupDefineVar(parser, "theta", &f->theta);
  mupDefineVar(parser, "lambda", &f->lambda);
  mupDefineConst(parser, "pi", M_PI);
  mupDefineConst(parser, "_pi", M_PI); // muParser's own has 13 digits
  mupDefineConst(parser, "e", M_E);
  mupDefineFun2(parser, "pow", pow, 1);
  mupDefineFun2(parser, "hypot", hypot, 1);
}

bool is_formula_variable(const char *name) {
  return !strcmp(name, "x") || !strcmp(name, "y") || !strcmp(name, "r") || !strcmp(name, "theta");
}

static bool uses_name(const char *text, const char *name) {
  const size_t length = strlen(name);
  for (const char *at = strstr(text, name); at; at = strstr(at + 1, name))
    if ((at == text || !(isalpha((unsigned char)at[-1]) || at[-1] == '_')) &&
        !isalnum((unsigned char)at[length]) && at[length] != '_')
      return true;
  return false;
}

bool uses_wavelength(const char *text) { return uses_name(text, "lambda"); }

// Sets the expression, with Python's ** spelt as ^.
static outcome set_expression(muParserHandle_t parser, const char *text) {
  char *copy = strdup(text);
  if (!copy) return complain(FAILURE, "out of memory");
  for (char *power = strstr(copy, "**"); power; power = strstr(power, "**")) {
    power[0] = ' ';
    power[1] = '^';
  }
  mupSetExpr(parser, copy);
  free(copy);
  return SUCCESS;
}

// The first evaluation compiles the formula.
static outcome compile(const struct formula *f, struct evaluator *own, int32_t index,
                       const char *option, const char *text, int *value_count) {
  muParserHandle_t parser = own->parsers[index] = mupCreate(muBASETYPE_FLOAT);
  if (!parser) return complain(FAILURE, "out of memory");
  define_names(parser, own);
  TRY(set_expression(parser, f->outer[index] ? complex_formula_parts(f->outer[index]) : text));
  if (mupError(parser) || !mupEvalMulti(parser, value_count)) {
    const char *cause = mupGetErrorMsg(parser);
    const size_t length = strlen(cause);
    return complain(WRONG_USAGE,
                    "--%s '%s': %.*s; a formula uses x, y, r, theta, pi, i, "
                    "+ - * / ^ and functions such as sin",
                    option, text, (int)(length - (length && cause[length - 1] == '.')), cause);
  }
  return SUCCESS;
}

static outcome add_parser(struct formula *f, int32_t slot, const char *option, const char *text,
                          int *value_count) {
  if (last_lone_equals(text)) // muParser would assign to x or y
    return complain(WRONG_USAGE, "--%s '%s': a formula cannot assign; compare with ==", option,
                    text);
  if (uses_wavelength(text) && !f->tuned)
    return complain(WRONG_USAGE, "--%s '%s': only a material can depend on lambda", option, text);
  const int32_t index = f->parser_count++;
  f->slots[index] = slot;
  if (has_imaginary_unit(text)) TRY(complex_formula_read(option, text, &f->outer[index]));
  for (int32_t k = 0; k < f->threads; k++)
    TRY(compile(f, &f->evaluators[k], index, option, text, value_count));
  if (f->outer[index]) *value_count = complex_formula_count(f->outer[index]);
  const bool polar = uses_name(text, "r") || uses_name(text, "theta");
  f->polar |= polar;
  const int degree =
      polar || uses_name(text, "x") || uses_name(text, "y") ? formula_degree(text) : 0;
  if (f->degree != M2D_NO_DEGREE && (degree == M2D_NO_DEGREE || degree > f->degree))
    f->degree = degree;
  return SUCCESS;
}

static outcome create_field(m2d_context *context, struct formula *f, m2d_field **field) {
  return check(m2d_field_create_pointwise(context, f->components, f->degree, evaluate, f, field));
}

static outcome extend(const m2d_context *context, struct formula **chain) {
  int32_t threads = 1;
  CALL(m2d_context_get_threads(context, &threads));
  struct formula *f = calloc(1, sizeof *f + (size_t)threads * sizeof *f->evaluators);
  if (!f) return complain(FAILURE, "out of memory");
  f->threads = threads;
  f->next = *chain;
  *chain = f;
  return SUCCESS;
}

static outcome add_list(struct formula *f, const char *option, const char *text) {
  int count = 0;
  TRY(add_parser(f, 0, option, text, &count));
  f->components = count;
  return count <= MAX_COMPONENTS
             ? SUCCESS
             : complain(WRONG_USAGE, "--%s '%s' has too many values", option, text);
}

outcome dispersion_from_list(m2d_context *context, struct formula **chain, const char *option,
                             const char *text, bool index, int32_t *components,
                             m2d_dispersion **dispersion) {
  TRY(extend(context, chain));
  struct formula *f = *chain;
  f->tuned = true;
  f->squared = index;
  TRY(add_list(f, option, text));
  *components = f->components;
  if (f->components == 2) return SUCCESS;
  return check(m2d_dispersion_create_callback(context, f->components, f->degree, evaluate_at, f,
                                              dispersion));
}

outcome field_from_list(m2d_context *context, struct formula **chain, const char *option,
                        const char *text, m2d_field **field) {
  double pairs[2 * MAX_COMPONENTS];
  const int32_t count = read_complexes(text, MAX_COMPONENTS, pairs);
  if (count) return check(m2d_field_create_constant(context, count, pairs, field));
  TRY(extend(context, chain));
  TRY(add_list(*chain, option, text));
  return create_field(context, *chain, field);
}

outcome field_from_parts(m2d_context *context, struct formula **chain, int32_t components,
                         const char *const *options, const char *const *texts, m2d_field **field) {
  TRY(extend(context, chain));
  (*chain)->components = components;
  for (int32_t slot = 0; slot < 2 * components; slot++) {
    int count = 1;
    if (texts[slot]) TRY(add_parser(*chain, slot, options[slot], texts[slot], &count));
    if (count != 1)
      return complain(WRONG_USAGE, "--%s '%s' has %d values, not one; write decimals with a point",
                      options[slot], texts[slot], count);
  }
  return create_field(context, *chain, field);
}

void formulas_free(struct formula **chain) {
  while (*chain) {
    struct formula *f = *chain;
    *chain = f->next;
    for (int32_t k = 0; k < f->threads; k++)
      for (int32_t p = 0; p < f->parser_count; p++)
        if (f->evaluators[k].parsers[p]) mupRelease(f->evaluators[k].parsers[p]);
    for (int32_t p = 0; p < f->parser_count; p++) free(f->outer[p]);
    free(f);
  }
}
