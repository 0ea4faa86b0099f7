#include "tolerance.h"

#include <math.h>
#include <stdio.h>

paper_tolerance paper_ungated(void) { return (paper_tolerance){PAPER_UNGATED, 0, 0}; }
paper_tolerance paper_relative(double bound) { return (paper_tolerance){PAPER_RELATIVE, bound, 0}; }
paper_tolerance paper_absolute(double bound) { return (paper_tolerance){PAPER_ABSOLUTE, bound, 0}; }
paper_tolerance paper_factor(double factor) { return (paper_tolerance){PAPER_FACTOR, factor, 0}; }
paper_tolerance paper_at_most(double factor) { return (paper_tolerance){PAPER_BOUND, factor, 0}; }

paper_tolerance paper_range(double low, double high) {
  return (paper_tolerance){PAPER_RANGE, low, high};
}

bool tolerance_met(paper_tolerance tolerance, double value, double other) {
  if (!isfinite(value)) return false;
  switch (tolerance.kind) {
  case PAPER_UNGATED: return true;
  case PAPER_RELATIVE: return fabs(value - other) <= tolerance.a * fabs(other);
  case PAPER_ABSOLUTE: return fabs(value - other) <= tolerance.a;
  case PAPER_FACTOR: return value / other <= tolerance.a && value / other >= 1 / tolerance.a;
  case PAPER_BOUND: return fabs(value) <= tolerance.a * fabs(other);
  case PAPER_RANGE: return value >= tolerance.a && value <= tolerance.b;
  }
  return false;
}

double tolerance_deviation(paper_tolerance tolerance, double value, double other) {
  if (tolerance.kind == PAPER_ABSOLUTE || other == 0) return value - other;
  return (value - other) / fabs(other);
}

void tolerance_describe(paper_tolerance tolerance, char *text, size_t size) {
  const double a = tolerance.a;
  switch (tolerance.kind) {
  case PAPER_UNGATED: (void)snprintf(text, size, "none"); break;
  case PAPER_RELATIVE: (void)snprintf(text, size, "%g", a); break;
  case PAPER_ABSOLUTE: (void)snprintf(text, size, a > 0 ? "%g abs" : "exact", a); break;
  case PAPER_FACTOR: (void)snprintf(text, size, "factor %g", a); break;
  case PAPER_BOUND: (void)snprintf(text, size, "below %g x", a); break;
  case PAPER_RANGE: (void)snprintf(text, size, "[%g, %g]", a, tolerance.b); break;
  }
}
