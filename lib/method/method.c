// The choice of a method and its parameters.
#include "method/method.h"

#include <string.h>

#define LIST_METHOD(kind) &(kind),
static const struct method_kind *const kinds[] = {FOR_EACH_METHOD(LIST_METHOD)};

const struct method_kind *method_kind_at(int32_t index) {
  return index >= 0 && index < COUNT_OF(kinds) ? kinds[index] : NULL;
}

const char *m2d_method_name(int32_t index) {
  return method_kind_at(index) ? kinds[index]->name : NULL;
}

static const struct method_kind *find_kind(const char *name) {
  for (int32_t k = 0; name && k < COUNT_OF(kinds); k++)
    if (!strcmp(name, kinds[k]->name)) return kinds[k];
  return NULL;
}

const char *m2d_method_element_name(const char *method, int32_t index) {
  const struct method_kind *kind = find_kind(method);
  for (int32_t k = 0; kind && kind->elements[k].name; k++)
    if (k == index) return kind->elements[k].name;
  return NULL;
}

int32_t m2d_method_takes_tolerance(const char *method) {
  const struct method_kind *kind = find_kind(method);
  return kind && (kind->to_tolerance || kind->default_tolerance > 0);
}

m2d_status m2d_method_create(m2d_context *context, const char *name, m2d_method **method) {
  HAND_OUT(context, method);
  NOT_NULL(context, name);
  char names[256] = "";
  for (int32_t k = 0; k < COUNT_OF(kinds); k++) {
    list_append(names, sizeof names, kinds[k]->name);
    if (strcmp(name, kinds[k]->name) != 0) continue;
    NEW_OBJECT(context, *method, NULL);
    (*method)->kind = kinds[k];
    (*method)->goal.tolerance = kinds[k]->default_tolerance;
    for (int32_t i = 0; kinds[k]->parameters && kinds[k]->parameters[i].name; i++)
      (*method)->parameters[i] = kinds[k]->parameters[i].fallback;
    return M2D_OK;
  }
  return FAIL(context, M2D_ERROR_NOT_FOUND, "there is no method '%.100s'; choose from %s", name,
              names);
}

m2d_status method_for_study(const m2d_method *method, enum study study, m2d_method **chosen) {
  const struct method_kind *kind = method->kind;
  if (kind->choose) kind = kind->choose(study, method->goal.tolerance > 0);
  TRY(m2d_method_create(context_of(method), kind->name, chosen));
  (*chosen)->order = method->order;
  (*chosen)->goal = method->goal;
  if (kind != method->kind) return M2D_OK;
  memcpy((*chosen)->parameters, method->parameters, sizeof method->parameters);
  // A tolerance takes the first element: others may fail on the quadrilaterals of graded layers.
  if (method->goal.tolerance == 0) (*chosen)->element = method->element;
  return M2D_OK;
}

static const struct element_choice *default_element(const m2d_method *method) {
  for (const struct element_choice *e = method->kind->elements; method->order && e->name; e++)
    if (!e->order || e->order == method->order) return e;
  return method->kind->elements;
}

m2d_status method_fill_job(const m2d_method *method, struct job *job) {
  const struct element_choice *element =
      method->element ? method->element : default_element(method);
  REQUIRE(job->context, !element->order || !method->order || element->order == method->order,
          "the element %s has order %d, not %d", element->name, element->order, method->order);
  job->method = method->kind->name;
  job->element = element->name;
  job->family = element->family;
  job->order = element->order ? element->order : MAX_OF(method->order, 1);
  job->parameters = method->parameters;
  job->goal = method->goal;
  return M2D_OK;
}

void m2d_method_destroy(m2d_method **method) { release_slot(method); }

m2d_status m2d_method_set_element(m2d_method *method, const char *name) {
  NOT_NULL(NULL, method);
  NOT_NULL(context_of(method), name);
  char names[256] = "";
  for (const struct element_choice *element = method->kind->elements; element->name; element++) {
    list_append(names, sizeof names, element->name);
    if (strcmp(name, element->name) != 0) continue;
    method->element = element;
    return M2D_OK;
  }
  return FAIL(context_of(method), M2D_ERROR_NOT_FOUND,
              "the method %s has no element '%.100s'; choose from %s", method->kind->name, name,
              names);
}

m2d_status m2d_method_set_order(m2d_method *method, int32_t order) {
  NOT_NULL(NULL, method);
  REQUIRE(context_of(method), order >= 1, "the order must be at least 1, not %d", order);
  TRY(require_order_within_limit(context_of(method), order));
  method->order = order;
  method->goal.tolerance = 0;
  return M2D_OK;
}

m2d_status m2d_method_set_tolerance(m2d_method *method, double tolerance) {
  NOT_NULL(NULL, method);
  const struct method_kind *kind = method->kind;
  REQUIRE(context_of(method), tolerance > 0 && tolerance < 1,
          "the tolerance must lie between 0 and 1, not %g", tolerance);
  if (!m2d_method_takes_tolerance(kind->name))
    return FAIL(context_of(method), M2D_ERROR_UNSUPPORTED,
                "the method %s works at a given order only; use the method auto for a tolerance",
                kind->name);
  method->goal.tolerance = tolerance;
  method->order = 0;
  return M2D_OK;
}

m2d_status m2d_method_set_loss_tolerance(m2d_method *method, double tolerance) {
  NOT_NULL(NULL, method);
  REQUIRE(context_of(method), tolerance >= 0 && isfinite(tolerance),
          "the tolerance for the loss must be a number that is not negative, not %g", tolerance);
  method->goal.loss_tolerance = tolerance;
  return M2D_OK;
}

m2d_status m2d_method_set_budget(m2d_method *method, int64_t unknowns, double seconds) {
  NOT_NULL(NULL, method);
  REQUIRE(context_of(method), unknowns >= 0 && seconds >= 0,
          "a budget must be a number that is not negative");
  method->goal.max_unknowns = (double)unknowns;
  method->goal.max_seconds = seconds;
  return M2D_OK;
}

m2d_status m2d_method_set_resolution(m2d_method *method, double share) {
  NOT_NULL(NULL, method);
  const double finest = 1e-5; // which takes some 1e10 samples
  REQUIRE(context_of(method), share >= finest && share <= 1,
          "the resolution is a share of the domain's width, from %g to 1, not %g", finest, share);
  method->goal.resolution = share;
  return M2D_OK;
}

m2d_status m2d_method_set_parameter(m2d_method *method, const char *name, double value) {
  NOT_NULL(NULL, method);
  m2d_context *context = context_of(method);
  NOT_NULL(context, name);
  char names[512] = "";
  for (const struct parameter *p = method->kind->parameters; p && p->name; p++) {
    list_append(names, sizeof names, p->name);
    if (strcmp(name, p->name) != 0) continue;
    REQUIRE(context, value >= p->low && value <= p->high && (!p->whole || value == floor(value)),
            "the parameter %s of the method %s must be %s from %.10g to %.10g, not %.10g", name,
            method->kind->name, p->whole ? "a whole number" : "a number", p->low, p->high, value);
    method->parameters[p - method->kind->parameters] = value;
    return M2D_OK;
  }
  return FAIL(context, M2D_ERROR_NOT_FOUND, "the method %s has no parameter '%.100s'; it has %s",
              method->kind->name, name, *names ? names : "none");
}
