#include "gauss_fixtures.h"

#include <string.h>

const char *const gauss_elements[GAUSS_ELEMENTS] = {"nedelec2", "dg", "nedelec1", "dg1"};

m2d_method *paper_method(const char *element, int32_t order, double delta) {
  m2d_method *method = method_of("gauss", element, order);
  OK(m2d_method_set_parameter(method, "delta", delta));
  OK(m2d_method_set_parameter(method, "length", 1));
  OK(m2d_method_set_parameter(method, "eps_ref", 1));
  OK(m2d_method_set_parameter(method, "mu_ref", 1));
  return method;
}

int32_t order_lost(const char *element) { return strchr(element, '1') != NULL; }

bool warned_of(const char *words) {
  bool found = false;
  for (const char *text = NULL; (text = m2d_context_next_warning(ctx));)
    found |= strstr(text, words) != NULL;
  return found;
}
