#include "complex_formula.h"

#include <ctype.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_NODES = 512, MOST_VALUES = 8, DEEPEST_NESTING = 100 };

static double complex modulus(double complex z) { return cabs(z); }

static const struct function {
  const char *name;
  double complex (*apply)(double complex);
} FUNCTIONS[] = {{"sqrt", csqrt}, {"exp", cexp},   {"ln", clog},    {"log", clog},
                 {"sin", csin},   {"cos", ccos},   {"tan", ctan},   {"sinh", csinh},
                 {"cosh", ccosh}, {"tanh", ctanh}, {"abs", modulus}};

// A node is real, and then stands for its text, unless it has an operation: one of + - * / ^ ?,
// 'i' for an imaginary number, 'n' for a negation, or 'f' for a function.
struct node {
  char operation;
  const char *start, *end;
  int operands[3], part;
  double number;
  const struct function *function;
};

struct complex_formula {
  int node_count, count, values[MOST_VALUES], part_count;
  struct node nodes[MOST_NODES + 1]; // the last takes what does not fit
  char parts[];
};

struct reader {
  struct complex_formula *f;
  const char *at, *fault;
  int depth;
};

static size_t name_length(const char *text) {
  size_t length = 0;
  while (isalnum((unsigned char)text[length]) || text[length] == '_') length++;
  return length;
}

static bool is_unit(const char *text) { return name_length(text) == 1 && strchr("ij", *text); }

static bool starts_number(const char *text) {
  return isdigit((unsigned char)*text) || *text == '.';
}

bool has_imaginary_unit(const char *text) {
  while (*text && !is_unit(text)) {
    char *end = (char *)text + name_length(text);
    if (starts_number(text)) (void)strtod(text, &end);
    text = end > text ? end : text + 1;
  }
  return *text != '\0';
}

static void fail(struct reader *r, const char *fault) {
  if (!r->fault) r->fault = fault;
}

static bool take(struct reader *r, const char *word) {
  while (isspace((unsigned char)*r->at)) r->at++;
  const bool found = !r->fault && !strncmp(r->at, word, strlen(word));
  if (found) r->at += strlen(word);
  return found;
}

static bool is_complex(const struct reader *r, int node) { return r->f->nodes[node].operation; }

// The node keeps its operation only if it has no operands or a complex one.
static int add(struct reader *r, struct node node, int operands) {
  bool any = operands == 0;
  for (int k = 0; k < operands; k++) any |= is_complex(r, node.operands[k]);
  if (!any) node.operation = '\0';
  node.end = r->at;
  if (r->f->node_count == MOST_NODES) fail(r, "it is too long");
  const int index = r->f->node_count;
  r->f->node_count += index < MOST_NODES;
  r->f->nodes[index] = node;
  return index;
}

static int read_choice(struct reader *r);

static int read_call(struct reader *r, struct node node, size_t length) {
  int count = 0;
  bool any = false;
  do {
    const int operand = read_choice(r);
    if (count < 2) node.operands[count] = operand;
    count++;
    any |= is_complex(r, operand);
  } while (take(r, ","));
  if (!take(r, ")")) fail(r, "a bracket is not closed");
  if (!any) return add(r, node, 0);
  for (const struct function *f = FUNCTIONS; f < FUNCTIONS + COUNT_OF(FUNCTIONS); f++)
    if (count == 1 && strlen(f->name) == length && !strncmp(f->name, node.start, length))
      node.function = f;
  const bool power = count == 2 && length == strlen("pow") && !strncmp(node.start, "pow", length);
  if (!power && !node.function) fail(r, "a function takes only real numbers");
  node.operation = power ? '^' : 'f';
  return add(r, node, 0);
}

static int read_atom(struct reader *r) {
  const bool bracket = take(r, "(");
  struct node node = {.start = r->at - bracket, .number = 1};
  if (bracket) {
    const int inner = read_choice(r);
    if (!take(r, ")")) fail(r, "a bracket is not closed");
    return is_complex(r, inner) ? inner : add(r, node, 0);
  }
  const size_t length = starts_number(r->at) ? 0 : name_length(r->at);
  if (starts_number(r->at)) node.number = strtod(r->at, (char **)&r->at);
  if (is_unit(r->at)) node.operation = 'i';
  r->at += node.operation ? 1 : length;
  if (r->at == node.start) fail(r, "a number or a name is missing");
  return length > 0 && !node.operation && take(r, "(") ? read_call(r, node, length)
                                                       : add(r, node, 0);
}

static int read_power(struct reader *r) {
  const bool minus = take(r, "-");
  struct node node = {.operation = minus ? 'n' : '^', .start = r->at - minus};
  if (++r->depth > DEEPEST_NESTING) fail(r, "it nests too deeply");
  if (!minus) (void)take(r, "+");
  int result = node.operands[0] = minus ? read_power(r) : read_atom(r);
  if (minus)
    result = add(r, node, 1);
  else if (take(r, "^") || take(r, "**")) {
    node.operands[1] = read_power(r);
    result = add(r, node, 2);
  }
  r->depth--;
  return result;
}

// Operators by falling precedence. Those of the last level compare real numbers.
static int read_level(struct reader *r, int level) {
  static const char *const operators[][9] = {
      {"*", "/"}, {"+", "-"}, {"<=", ">=", "==", "!=", "<", ">", "&&", "||"}};
  if (level < 0) return read_power(r);
  const char *start = r->at;
  int left = read_level(r, level - 1);
  for (const char *const *word = operators[level]; *word;) {
    if (!take(r, *word++)) continue;
    const int right = read_level(r, level - 1);
    left =
        add(r, (struct node){.operation = *word[-1], .start = start, .operands = {left, right}}, 2);
    if (level == 2 && is_complex(r, left)) fail(r, "complex numbers cannot be compared");
    word = operators[level];
  }
  return left;
}

static int read_choice(struct reader *r) {
  struct node node = {.operation = '?', .start = r->at};
  node.operands[0] = read_level(r, 2);
  if (!take(r, "?")) return node.operands[0];
  if (++r->depth > DEEPEST_NESTING) fail(r, "it nests too deeply");
  node.operands[1] = read_choice(r);
  if (!take(r, ":")) fail(r, "a '?' lacks its ':'");
  node.operands[2] = read_choice(r);
  r->depth--;
  return add(r, node, 3);
}

static int operand_count(char operation) {
  return operation == 'i' ? 0 : operation == '?' ? 3 : strchr("nf", operation) ? 1 : 2;
}

static void list_parts(struct complex_formula *f, struct node *node) {
  for (int k = 0; node->operation && k < operand_count(node->operation); k++)
    list_parts(f, &f->nodes[node->operands[k]]);
  if (node->operation) return;
  node->part = f->part_count++;
  sprintf(strchr(f->parts, '\0'), ",%.*s", (int)(node->end - node->start), node->start);
}

outcome complex_formula_read(const char *option, const char *text, struct complex_formula **out) {
  struct complex_formula *f = *out = calloc(1, sizeof *f + 2 * strlen(text) + 2);
  if (!f) return complain(FAILURE, "out of memory");
  struct reader r = {.f = f, .at = text};
  do f->values[f->count++] = read_choice(&r);
  while (f->count < MOST_VALUES && take(&r, ","));
  if (*r.at) fail(&r, "an operator is missing");
  if (r.fault)
    return complain(WRONG_USAGE, "--%s '%s': %s, at position %d", option, text, r.fault,
                    (int)(r.at - text));
  f->parts[0] = '0'; // so that there is always one
  f->part_count = 1;
  for (int k = 0; k < f->count; k++) list_parts(f, &f->nodes[f->values[k]]);
  return SUCCESS;
}

const char *complex_formula_parts(const struct complex_formula *f) { return f->parts; }

int complex_formula_count(const struct complex_formula *f) { return f->count; }

// Whole powers are taken by products, which keep a tiny imaginary part exact.
static double complex power_of(double complex base, double complex exponent) {
  const double n = creal(exponent), most = 16;
  if (cimag(exponent) != 0 || n != floor(n) || fabs(n) > most) return cpow(base, exponent);
  double complex product = 1;
  for (int k = 0; k < (int)fabs(n); k++) product *= base;
  return n < 0 ? 1 / product : product;
}

static double complex value_of(const struct complex_formula *f, int index, const double *parts) {
  const struct node *node = &f->nodes[index];
  if (!node->operation) return parts[node->part];
  if (node->operation == 'i') return node->number * I;
  const double complex a = value_of(f, node->operands[0], parts);
  if (node->operation == 'n') return -a;
  if (node->operation == 'f') return node->function->apply(a);
  const double complex b =
      value_of(f, node->operands[node->operation == '?' && a == 0 ? 2 : 1], parts);
  switch (node->operation) {
  case '+': return a + b;
  case '-': return a - b;
  case '*': return a * b;
  case '/': return a / b;
  case '^': return power_of(a, b);
  default: return b;
  }
}

double complex complex_formula_value(const struct complex_formula *f, int index,
                                     const double *parts) {
  return value_of(f, f->values[index], parts);
}
