// From the options to the method.
#include "run.h"

#include "adapt.h"
#include "text.h"
#include <math.h>
#include <string.h>

enum { FIRST_NAMED_METHOD = 1 }; // after auto, which has no elements of its own

static void add_name(char names[NAMES_SIZE], const char *name) {
  const size_t used = strlen(names), length = strlen(name);
  for (const char *at = names; *at; at += strcspn(at, " "), at += *at == ' ')
    if (strcspn(at, ",") == length && !strncmp(at, name, length)) return;
  snprintf(names + used, NAMES_SIZE - used, "%s%s", used ? ", " : "", name);
}

void list_methods(char names[NAMES_SIZE]) {
  *names = '\0';
  for (int32_t k = 0; m2d_method_name(k); k++) add_name(names, m2d_method_name(k));
}

void list_elements(char names[NAMES_SIZE]) {
  *names = '\0';
  for (int32_t k = FIRST_NAMED_METHOD; m2d_method_name(k); k++)
    for (int32_t i = 0; m2d_method_element_name(m2d_method_name(k), i); i++)
      add_name(names, m2d_method_element_name(m2d_method_name(k), i));
}

// An unknown name of a method, an element or a parameter is wrong usage.
static outcome check_name(m2d_status status) {
  return check(status == M2D_ERROR_NOT_FOUND ? M2D_ERROR_ARGUMENT : status);
}

static outcome create_owner(struct run *run, const char *element) {
  for (int32_t k = FIRST_NAMED_METHOD; m2d_method_name(k); k++)
    for (int32_t i = 0; m2d_method_element_name(m2d_method_name(k), i); i++)
      if (!strcmp(element, m2d_method_element_name(m2d_method_name(k), i)))
        return check(m2d_method_create(run->context, m2d_method_name(k), &run->method));
  char names[NAMES_SIZE];
  list_elements(names);
  return complain(WRONG_USAGE, "there is no element '%s'; choose from %s", element, names);
}

static outcome set_parameter(m2d_method *method, const struct entry *entry) {
  double value = 0;
  if (!entry->name || !read_reals(entry->value, ',', 1, &value))
    return complain(WRONG_USAGE, "--param needs NAME=VALUE with a number as the value, not '%s'",
                    entry->value);
  return check_name(m2d_method_set_parameter(method, entry->name, value));
}

static outcome set_accuracy(m2d_method *method, const struct options *o) {
  if (o->order) return check(m2d_method_set_order(method, o->order));
  if (isnan(o->tol)) return SUCCESS;
  CALL(m2d_method_set_tolerance(method, o->tol));
  if (!isnan(o->loss_tol)) CALL(m2d_method_set_loss_tolerance(method, o->loss_tol));
  if (!isnan(o->resolution)) CALL(m2d_method_set_resolution(method, o->resolution));
  return check(
      m2d_method_set_budget(method, o->max_unknowns, isnan(o->max_seconds) ? 0 : o->max_seconds));
}

outcome choose_method(struct run *run) {
  const struct options *o = run->options;
  const char *fallback = o->command == MODES ? "nedelec" : "auto";
  if (o->element && !o->method)
    TRY(create_owner(run, o->element));
  else
    TRY(check_name(
        m2d_method_create(run->context, o->method ? o->method : fallback, &run->method)));
  if (o->element) TRY(check_name(m2d_method_set_element(run->method, o->element)));
  TRY(set_accuracy(run->method, o));
  for (int32_t k = 0; k < o->parameters.count; k++)
    TRY(set_parameter(run->method, &o->parameters.items[k]));
  if (o->solver && !strcmp(o->solver, "iterative"))
    CALL(m2d_context_set_solver(run->context, M2D_SOLVER_ITERATIVE));
  return o->adapt ? set_up_loop(run) : SUCCESS;
}
