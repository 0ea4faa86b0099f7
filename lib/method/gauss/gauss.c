// The method gauss: its eigenproblem and its table. forms.c has its form.
#include "method/gauss/gauss.h"

// The eigensolver must find every zero that the multipliers leave, before it can skip them.
enum { MAX_KERNEL = 400 };

static m2d_status mixed_spectrum(const struct job *job, const struct forms *f,
                                 m2d_spectrum **spectrum) {
  int64_t zeros = 0;
  if (formulation_of(job) != GAUSS && gauss_is_incomplete(job))
    TRY(gauss_count_kernel(job, f->a, f->mass, &zeros));
  if (zeros > MAX_KERNEL)
    return FAIL(
        job->context, M2D_ERROR_UNSUPPORTED,
        "without the Gauss terms this element keeps %lld zero eigenvalues on this mesh, more "
        "than the limit of %d; use formulation 0, or the first kind",
        (long long)zeros, MAX_KERNEL);
  const struct pencil pencil = {.a = f->a, .b = f->mass, .null_count = (int32_t)zeros};
  return pencil_spectrum(pencil, job->request, spectrum);
}

// Kikuchi's multipliers lie in the kernel of a_curl and so leave its other eigenvalues alone: on
// broken elements they serve the classical formulation to skip that kernel.
static m2d_status eigen(const struct job *job, m2d_result **result) {
  FORMS(f);
  AUTO m2d_spectrum *spectrum = NULL;
  const bool classical = formulation_of(job) == CLASSICAL, mixed = !classical || is_broken(job);
  TRY(gauss_create_forms(job, mixed, &f));
  TRY(m2d_form_set_definite(f.a, !mixed));
  TRY(mixed ? mixed_spectrum(job, &f, &spectrum)
            : curl_spectrum(f.a, f.mass, job->request, &spectrum));
  TRY(result_from_spectrum(spectrum, classical ? f.a->spaces[0]->unknown_count : form_unknowns(f.a),
                           result));
  for (int64_t k = 0; !classical && k < spectrum->count; k++)
    TRY(result_add_field(*result, (int32_t)k, "p",
                         spectrum->fields->items[k * spectrum->block_count + 1]));
  TRY(gauss_report_weights(&f.weights, *result));
  return gauss_judge_modes(job, &f.weights, *result);
}

static const struct element_choice elements[] = {{"nedelec2", M2D_NEDELEC2, 0},
                                                 {"nedelec1", M2D_NEDELEC1, 0},
                                                 {"dg", M2D_DG2, 0},
                                                 {"dg1", M2D_DG1, 0},
                                                 {NULL, 0, 0}};

static const struct parameter parameters[] = {
    [DELTA] = {"delta", 0.1, 0, 0.99, false},
    [ALPHA] = {"alpha", NAN, 1e-3, 1e9, false},
    [LENGTH] = {"length", NAN, 1e-100, 1e100, false},
    [EPS_REF] = {"eps_ref", NAN, 1e-30, 1e30, false},
    [MU_REF] = {"mu_ref", NAN, 1e-30, 1e30, false},
    [FORMULATION] = {"formulation", GAUSS, GAUSS, CLASSICAL, true},
    [QUADRATURE] = {"quadrature", 0, 0, MAX_RULE_DEGREE, true},
    {NULL, 0, 0, 0, false},
};

const struct method_kind gauss_method = {.name = "gauss",
                                         .elements = elements,
                                         .parameters = parameters,
                                         .eigen = eigen,
                                         .source = gauss_source};
