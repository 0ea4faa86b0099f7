// Shape functions in the orthonormal polynomials of the reference cell, by exact quadrature.
#include "element/families.h"

#include "core/member.h"

#include <cblas.h>

// weighted[point][term]: the weight times the polynomial, which is scaled to unit norm.
static void weigh_polynomials(const struct element *element, const struct rule *rule,
                              double *weighted) {
  const int64_t terms = modal_count(element);
  struct jet polynomials[MAX_FUNCTIONS / 2];
  double squares[MAX_FUNCTIONS / 2] = {0};
  for (int64_t q = 0; q < rule->count; q++) {
    orthogonal_functions(element->shape, element->order, rule->xi[q], polynomials);
    for (int64_t k = 0; k < terms; k++) {
      weighted[q * terms + k] = rule->weight[q] * polynomials[k].v;
      squares[k] += weighted[q * terms + k] * polynomials[k].v;
    }
  }
  for (int64_t k = 0; k < terms; k++) squares[k] = 1 / sqrt(squares[k]);
  for (int64_t k = 0; k < rule->count * terms; k++) weighted[k] *= squares[k % terms];
}

static m2d_status make_table(struct element *element) {
  LOCKED;
  if (element->modal_table) return M2D_OK;
  SCRATCH(scratch, element->context);
  const int32_t terms = modal_count(element), n = element->size;
  struct rule_book *book = NULL;
  const struct rule *rule = NULL;
  const double *table = NULL;
  double *weighted = NULL, *modal = NULL;
  TRY(rule_book_open(element->context, &book));
  TRY(rule_on_cell(book, element->shape, 2 * element->order, &rule));
  TRY(element_table(element, rule, &table));
  NEW(&scratch, weighted, (int64_t)rule->count * terms);
  NEW(arena_of(element->context), modal, (int64_t)n * MODAL_ENTRIES * terms);
  weigh_polynomials(element, rule, weighted);
  for (int64_t e = 0; e < MODAL_ENTRIES; e++)
    cblas_dgemm(CblasRowMajor, CblasTrans, CblasNoTrans, n, terms, rule->count, 1, table + e * n,
                element->entries * n, weighted, terms, 0, modal + e * terms, MODAL_ENTRIES * terms);
  element->modal_table = modal;
  return M2D_OK;
}

m2d_status element_modal_table(struct element *element, const double **values) {
  if (!element->modal_table) TRY(make_table(element));
  *values = element->modal_table;
  return M2D_OK;
}
