#include "formula.h"

#include "degree.h"
#include "text.h"
#include <math.h>
#include <muParserDLL.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_COMPONENTS = 3, MAX_PARSERS = 4 };

// A parser is bound to its variables, so each thread has its own of both.
struct evaluator {
  double x, y, r, theta;
  muParserHandle_t parsers[MAX_PARSERS];
  char apart[64]; // keeps the next thread's variables out of this cache line
};

struct formula {
  struct formula *next;
  int32_t components, parser_count, threads;
  int32_t slots[MAX_PARSERS]; // where each parser's first value goes among those of a point
  bool polar;                 // whether r or theta is used
  int degree;                 // of all parsers, or M2D_NO_DEGREE
  struct evaluator evaluators[];
};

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
    for (int32_t p = 0; p < f->parser_count; p++) {
      int found = 0;
      const double *results = mupEvalMulti(own->parsers[p], &found);
      if (!results) return 1;
      for (int i = 0; i < found; i++) values[f->slots[p] + 2 * i] = results[i];
    }
  }
  return 0;
}

static void define_names(muParserHandle_t parser, struct evaluator *f) {
  mupDefineVar(parser, "x", &f->x);
  mupDefineVar(parser, "y", &f->y);
  mupDefineVar(parser, "r", &f->r);
  mupDefineVar(parser, "theta", &f->theta);
  mupDefineConst(parser, "pi", M_PI);
  mupDefineConst(parser, "_pi", M_PI); // muParser's own has 13 digits
  mupDefineConst(parser, "e", M_E);
  mupDefineFun2(parser, "pow", pow, 1);
  mupDefineFun2(parser, "hypot", hypot, 1);
}

static bool is_polar_variable(const char *name) {
  return !strcmp(name, "r") || !strcmp(name, "theta");
}

bool is_formula_variable(const char *name) {
  return !strcmp(name, "x") || !strcmp(name, "y") || is_polar_variable(name);
}

static bool uses_polar_variables(muParserHandle_t parser) {
  for (int k = mupGetExprVarNum(parser) - 1; k >= 0; k--) {
    const char *name = NULL;
    double *variable = NULL;
    mupGetExprVar(parser, k, &name, &variable);
    if (name && is_polar_variable(name)) return true;
  }
  return false;
}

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
static outcome compile(struct evaluator *own, int32_t index, const char *option, const char *text,
                       int *value_count) {
  muParserHandle_t parser = own->parsers[index] = mupCreate(muBASETYPE_FLOAT);
  if (!parser) return complain(FAILURE, "out of memory");
  define_names(parser, own);
  TRY(set_expression(parser, text));
  if (mupError(parser) || !mupEvalMulti(parser, value_count)) {
    const char *cause = mupGetErrorMsg(parser);
    const size_t length = strlen(cause);
    return complain(WRONG_USAGE,
                    "--%s '%s': %.*s; a formula is real and uses x, y, r, theta, pi, "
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
  const int32_t index = f->parser_count++;
  f->slots[index] = slot;
  for (int32_t k = 0; k < f->threads; k++)
    TRY(compile(&f->evaluators[k], index, option, text, value_count));
  // Listing the variables undoes the compilation.
  f->polar |= uses_polar_variables(f->evaluators[0].parsers[index]);
  mupEvalMulti(f->evaluators[0].parsers[index], value_count);
  const int degree = formula_degree(text);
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

outcome field_from_list(m2d_context *context, struct formula **chain, const char *option,
                        const char *text, m2d_field **field) {
  double pairs[2 * MAX_COMPONENTS];
  int count = read_complexes(text, MAX_COMPONENTS, pairs);
  if (count) return check(m2d_field_create_constant(context, count, pairs, field));
  TRY(extend(context, chain));
  TRY(add_parser(*chain, 0, option, text, &count));
  if (count > MAX_COMPONENTS)
    return complain(WRONG_USAGE, "--%s '%s' has too many values", option, text);
  (*chain)->components = count;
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
    free(f);
  }
}
