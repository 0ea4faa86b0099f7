#include "form/form.h"

#include "field/data.h"

static void finalize(void *self) {
  const m2d_form *form = self;
  for (int32_t b = 0; b < form->block_count; b++) release(form->spaces[b]);
  for (int32_t t = 0; t < form->term_count; t++) {
    release(form->terms[t].weight);
    release(form->terms[t].trial.factor);
    release(form->terms[t].test.factor);
  }
}

m2d_status form_add_block(m2d_form *form, m2d_space *space) {
  NOT_NULL(context_of(form), space);
  REQUIRE(context_of(form), space->mesh == form->mesh, "the spaces of a form must be on one mesh");
  GROW(arena_of(form), form->spaces, form->block_count);
  form->spaces[form->block_count++] = retain(space);
  return M2D_OK;
}

m2d_status m2d_form_create(int32_t count, m2d_space *const *spaces, m2d_form **out) {
  if (out) *out = NULL;
  NOT_NULL(NULL, spaces);
  IN_RANGE(NULL, count, 1, INT32_MAX);
  HAND_OUT(spaces[0], out);
  AUTO m2d_form *form = NULL;
  NEW_OBJECT(context_of(spaces[0]), form, finalize);
  form->mesh = spaces[0]->mesh;
  for (int32_t b = 0; b < count; b++) TRY(form_add_block(form, spaces[b]));
  *out = retain(form);
  return M2D_OK;
}

m2d_status form_create_like(const m2d_form *model, m2d_form **form) {
  TRY(m2d_form_create(model->block_count, model->spaces, form));
  (*form)->quadrature = model->quadrature;
  return M2D_OK;
}

void m2d_form_destroy(m2d_form **form) { release_slot(form); }

m2d_status form_require_block(const m2d_form *form, int32_t block) {
  REQUIRE(context_of(form), block >= 0 && block < form->block_count,
          "the form has no block %d; its blocks are 0 to %d", block, form->block_count - 1);
  return M2D_OK;
}

static m2d_status check_operand(const m2d_form *form, m2d_measure measure, struct operand operand,
                                int32_t *components) {
  m2d_context *context = context_of(form);
  TRY(form_require_block(form, operand.block));
  *components = operator_components(operand.op, space_components(form->spaces[operand.block]));
  REQUIRE(context, *components > 0, "operator %d does not apply to the functions of block %d",
          operand.op, operand.block);
  REQUIRE(context, measure != M2D_CELLS || operand.op < M2D_TANGENTIAL,
          "a tangential or normal trace exists on edges only");
  return M2D_OK;
}

static m2d_status check_term(const m2d_form *form, const struct term *term) {
  m2d_context *context = context_of(form);
  REQUIRE(context, term->measure >= M2D_CELLS && term->measure <= M2D_ALL_EDGES,
          "%d is not a measure", term->measure);
  REQUIRE(context, isfinite(cabs(term->scale)), "the scale of a term is not a finite number");
  REQUIRE(context, !term->weight || context_of(term->weight) == context,
          "the field and the form belong to different contexts");
  int32_t test = 0, trial = 0;
  TRY(check_operand(form, term->measure, term->test, &test));
  if (term->load) return field_require(term->weight, test, "the data of this load");
  TRY(check_operand(form, term->measure, term->trial, &trial));
  REQUIRE(context, test == trial, "the operators of a term give %d and %d components, which differ",
          trial, test);
  if (term->weight && (test != 2 || term->weight->components != 3))
    TRY(field_require(term->weight, 1, "the weight of this term"));
  return M2D_OK;
}

m2d_status form_add_term(m2d_form *form, struct term term) {
  TRY(check_term(form, &term));
  if (term.scale == 0 || (term.weight && field_is_zero(term.weight))) return M2D_OK;
  GROW(arena_of(form), form->terms, form->term_count);
  retain(term.weight);
  retain(term.trial.factor);
  retain(term.test.factor);
  form->terms[form->term_count++] = term;
  return M2D_OK;
}

static struct term transposed(struct term term) {
  const struct operand trial = term.trial;
  term.trial = term.test;
  term.test = trial;
  return term;
}

m2d_status form_add_pair(m2d_form *form, struct term term) {
  TRY(form_add_term(form, term));
  return form_add_term(form, transposed(term));
}

m2d_status m2d_form_add(m2d_form *form, m2d_measure measure, double scale, m2d_field *weight,
                        int32_t trial, m2d_operator trial_op, int32_t test, m2d_operator test_op) {
  NOT_NULL(NULL, form);
  const struct operand u = {.block = trial, .op = trial_op}, v = {.block = test, .op = test_op};
  return form_add_term(
      form,
      (struct term){.measure = measure, .scale = scale, .weight = weight, .trial = u, .test = v});
}

m2d_status m2d_form_add_load(m2d_form *form, m2d_measure measure, double scale, m2d_field *data,
                             int32_t test, m2d_operator test_op) {
  NOT_NULL(NULL, form);
  NOT_NULL(context_of(form), data);
  const struct operand v = {.block = test, .op = test_op};
  return form_add_term(
      form,
      (struct term){.measure = measure, .scale = scale, .weight = data, .test = v, .load = true});
}

m2d_status m2d_form_set_quadrature(m2d_form *form, int32_t degree) {
  NOT_NULL(NULL, form);
  IN_RANGE(context_of(form), degree, 0, MAX_RULE_DEGREE);
  form->quadrature = degree;
  return M2D_OK;
}

m2d_status m2d_form_set_definite(m2d_form *form, int32_t definite) {
  NOT_NULL(NULL, form);
  form->definite = definite != 0;
  return M2D_OK;
}

m2d_status form_require_same_spaces(const m2d_form *a, const m2d_form *b) {
  bool same = a->block_count == b->block_count;
  for (int32_t k = 0; same && k < a->block_count; k++) same = a->spaces[k] == b->spaces[k];
  REQUIRE(context_of(a), same, "the two forms must be on the same spaces");
  return M2D_OK;
}

// A callback counts as a polynomial of this degree in each operand, or of twice that as a weight.
enum { ROUGH_DEGREE = 3 };

static int32_t operand_degree(const m2d_form *form, struct operand operand) {
  const m2d_field *factor = operand.factor;
  return form->spaces[operand.block]->elements[0]->order +
         (factor ? factor->degree + ROUGH_DEGREE * factor->rough : 0);
}

static int32_t term_degree(const m2d_form *form, const struct term *term) {
  const int32_t p = operand_degree(form, term->test);
  const int32_t weight = term->weight ? term->weight->degree : 0;
  const bool rough = term->weight && term->weight->rough;
  if (term->load) return MAX_OF(p + weight, rough ? 2 * p + ROUGH_DEGREE + weight / 2 : 0);
  return p + operand_degree(form, term->trial) + weight + (rough ? 2 * ROUGH_DEGREE : 0);
}

struct quadrature form_quadrature(const m2d_form *form, bool loads) {
  struct quadrature q = {.degree = form->quadrature, .fixed = form->quadrature > 0};
  for (int32_t b = 0; b < form->block_count; b++)
    q.split = MAX_OF(q.split, form->spaces[b]->elements[0]->split);
  for (int32_t t = 0; t < form->term_count; t++) {
    const struct term *term = &form->terms[t];
    if (term->load != loads || term->borrowed) continue;
    if (term->weight) q.split = MAX_OF(q.split, term->weight->split);
    if (q.fixed) continue;
    q.degree = MAX_OF(q.degree, term_degree(form, term));
    // The layers of a graded mesh do what a graded rule would.
    q.graded |= loads && term->weight && term->weight->rough && !form->mesh->residue;
  }
  return q;
}

static m2d_status add_scaled(m2d_form *sum, double complex scale, const m2d_form *form) {
  const struct quadrature quadrature = form_quadrature(form, false);
  for (int32_t t = 0; t < form->term_count; t++) {
    struct term term = form->terms[t];
    if (!term.borrowed) term.quadrature = quadrature;
    term.borrowed = true;
    term.scale *= scale;
    if (!term.load) TRY(form_add_term(sum, term));
  }
  return M2D_OK;
}

m2d_status form_combine(const m2d_form *a, double complex scale, const m2d_form *b,
                        m2d_form **sum) {
  if (b) TRY(form_require_same_spaces(a, b));
  TRY(form_create_like(a, sum));
  (*sum)->definite = a->definite && (!b || creal(scale) >= 0);
  TRY(add_scaled(*sum, 1, a));
  return b ? add_scaled(*sum, scale, b) : M2D_OK;
}

// The sum of the scales of all terms like this one.
static double complex total_scale(const m2d_form *form, struct term like) {
  double complex total = 0;
  for (const struct term *t = form->terms; t < form->terms + form->term_count; t++)
    if (!t->load && t->measure == like.measure && t->weight == like.weight &&
        same_operand(t->trial, like.trial) && same_operand(t->test, like.test) &&
        same_quadrature(t->quadrature, like.quadrature))
      total += t->scale;
  return total;
}

bool form_is_symmetric(const m2d_form *form) {
  for (int32_t t = 0; t < form->term_count; t++)
    if (!form->terms[t].load &&
        total_scale(form, form->terms[t]) != total_scale(form, transposed(form->terms[t])))
      return false;
  return true;
}

bool form_couples_cells(const m2d_form *form) {
  for (int32_t t = 0; t < form->term_count; t++)
    if (form->terms[t].measure & M2D_INTERIOR_EDGES) return true;
  return false;
}

int64_t form_unknowns(const m2d_form *form) {
  int64_t count = 0;
  for (int32_t b = 0; b < form->block_count; b++) count += form->spaces[b]->unknown_count;
  return count;
}
