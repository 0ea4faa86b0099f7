// The choice of a method and its parameters.
#include "method/method.h"

#include <string.h>

static const struct element_choice no_choice[] = {{"auto", M2D_NEDELEC1, 0}, {NULL, 0, 0}};

// The fastest method for the job: Hodge's to a tolerance, edge elements at a given order.
const struct method_kind auto_method = {.name = "auto", .elements = no_choice};

static const struct method_kind *const kinds[] = {
    &auto_method,
    &nedelec_method,
    &gauss_method,
    &mixed_h1_method,
    &lagrange_method,
    &hodge_method,
    &predictor_corrector_method,
};

const char *m2d_method_name(int32_t index) {
  return index >= 0 && index < COUNT_OF(kinds) ? kinds[index]->name : NULL;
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
  return kind == &auto_method || kind == &hodge_method || kind == &nedelec_method;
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
    if (kinds[k] == &auto_method) (*method)->tolerance = 1e-6;
    for (int32_t i = 0; kinds[k]->parameters && kinds[k]->parameters[i].name; i++)
      (*method)->parameters[i] = kinds[k]->parameters[i].fallback;
    return M2D_OK;
  }
  return FAIL(context, M2D_ERROR_NOT_FOUND, "there is no method '%.100s'; choose from %s", name,
              names);
}

m2d_status method_copy(const m2d_method *method, m2d_method **copy) {
  NEW_OBJECT(context_of(method), *copy, NULL);
  const struct object own = (*copy)->object;
  **copy = *method;
  (*copy)->object = own;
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
  method->tolerance = 0;
  return M2D_OK;
}

m2d_status m2d_method_set_tolerance(m2d_method *method, double tolerance) {
  NOT_NULL(NULL, method);
  const struct method_kind *kind = method->kind;
  REQUIRE(context_of(method), tolerance > 0 && tolerance < 1,
          "the tolerance must lie between 0 and 1, not %g", tolerance);
  if (kind != &auto_method && kind != &hodge_method && kind != &nedelec_method)
    return FAIL(context_of(method), M2D_ERROR_UNSUPPORTED,
                "the method %s works at a given order only; use the method auto for a tolerance",
                kind->name);
  method->tolerance = tolerance;
  method->order = 0;
  return M2D_OK;
}

m2d_status m2d_method_set_budget(m2d_method *method, int64_t unknowns, double seconds) {
  NOT_NULL(NULL, method);
  REQUIRE(context_of(method), unknowns >= 0 && seconds >= 0,
          "a budget must be a number that is not negative");
  method->max_unknowns = (double)unknowns;
  method->max_seconds = seconds;
  return M2D_OK;
}

m2d_family method_edge_family(const m2d_method *method) {
  return method->element && method->tolerance == 0 ? method->element->family : M2D_NEDELEC1;
}

double method_max_unknowns(const struct job *job) {
  return job->method->max_unknowns > 0 ? job->method->max_unknowns
                                       : fmax(1e6, 30.0 * job->problem->mesh->cell_count);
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
