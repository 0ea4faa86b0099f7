#include "degree.h"

#include <ctype.h>
#include <stdbool.h>
#include <stdlib.h>
#include <string.h>

enum { HIGHEST_DEGREE = 8 }; // the rules for a formula of any kind are cheaper beyond it
enum { DEEPEST_NESTING = 100 };

struct reader {
  const char *at;
  int depth;
  bool failed;
};

static bool take(struct reader *r, const char *word) {
  while (isspace((unsigned char)*r->at)) r->at++;
  const bool found = !r->failed && strncmp(r->at, word, strlen(word)) == 0;
  if (found) r->at += strlen(word);
  return found;
}

static bool take_name(struct reader *r, const char *name) {
  const char *before = r->at;
  if (take(r, name) && !isalnum((unsigned char)*r->at) && *r->at != '_') return true;
  r->at = before;
  return false;
}

static bool take_unit(struct reader *r) { return take_name(r, "i") || take_name(r, "j"); }

static double take_number(struct reader *r) {
  char *end = NULL;
  take(r, "");
  const double value = strtod(r->at, &end);
  r->failed |= end == r->at || !(isdigit((unsigned char)*r->at) || *r->at == '.');
  r->at = end;
  return value;
}

static int bounded(struct reader *r, double degree) {
  r->failed |= !(degree <= HIGHEST_DEGREE);
  return r->failed ? 0 : (int)degree;
}

static int sum_degree(struct reader *r);

static int atom_degree(struct reader *r) {
  if (take_name(r, "x") || take_name(r, "y")) return 1;
  if (take_name(r, "pi") || take_name(r, "_pi") || take_name(r, "e") || take_name(r, "lambda") ||
      take_unit(r))
    return 0;
  if (!take(r, "(")) {
    take_number(r);
    take_unit(r);
    return 0;
  }
  r->failed |= ++r->depth > DEEPEST_NESTING;
  const int degree = sum_degree(r);
  r->depth--;
  if (!take(r, ")")) r->failed = true;
  return degree;
}

// The exponent must be written as a number. What follows it is left to fail, should it be a power.
static int power_degree(struct reader *r) {
  while (take(r, "-") || take(r, "+")) continue;
  const int base = atom_degree(r);
  if (!take(r, "^") && !take(r, "**")) return base;
  const double exponent = take_number(r);
  const int degree = bounded(r, base * exponent);
  r->failed |= base > 0 && !r->failed && exponent != (int)exponent;
  return degree;
}

static int product_degree(struct reader *r) {
  int degree = power_degree(r);
  for (;;) {
    const bool divides = take(r, "/");
    if (!divides && !take(r, "*")) return degree;
    const int factor = power_degree(r);
    r->failed |= divides && factor > 0;
    degree = bounded(r, degree + factor);
  }
}

static int sum_degree(struct reader *r) {
  int highest = 0;
  do {
    const int degree = product_degree(r);
    highest = degree > highest ? degree : highest;
  } while (take(r, "+") || take(r, "-") || (r->depth == 0 && take(r, ",")));
  return highest;
}

int formula_degree(const char *text) {
  struct reader r = {.at = text};
  const int degree = sum_degree(&r);
  return r.failed || *r.at ? M2D_NO_DEGREE : degree;
}
