// Duan, Ma and Zou, SIAM J. Sci. Comput. 43 (2021): Gauss's law enforced. Find u in edge elements,
// continuous or not, and p in the lowest Lagrange elements, with
//   a_curl(u,v) + a_div(u,v) + (eps v, grad p) = omega^2 (eps u, v) + (f, v),
//   (eps u, grad q) = 0.
// Kikuchi's formulation has no a_div, and a multiplier of the elements' order. The classical one
// has neither.
#include "method/gauss/gauss.h"

#include "method/multipliers.h"

// The eigensolver must find every zero that the multipliers leave, before it can skip them.
enum { MAX_KERNEL = 400 };

void gauss_release_forms(struct forms *forms) {
  release(forms->a);
  release(forms->mass);
}

// The highest order whose gradients the elements hold.
static int32_t kikuchi_order(const struct job *job) {
  return job->order + (!is_first_kind(job) && !has_shape(job->setting->mesh, M2D_QUADRILATERAL));
}

m2d_status gauss_add_terms(const struct job *job, const struct weights *w, m2d_field *tangential,
                           m2d_field *flux, m2d_form *a) {
  const struct setting *s = job->setting;
  TRY(m2d_form_add_interior_penalty(a, 0, s->inverse_mu, s->pec, w->alpha, tangential));
  if (formulation_of(job) != GAUSS) return M2D_OK;
  return m2d_form_add_gauss(a, 0, w->gauss, s->eps, s->pmc, w->delta, flux);
}

m2d_status gauss_create_forms(const struct job *job, bool multipliers, m2d_field *tangential,
                              struct forms *f) {
  const struct setting *s = job->setting;
  const bool gauss = formulation_of(job) == GAUSS;
  AUTO m2d_space *space = NULL;
  if (gauss) TRY(gauss_check_mesh(job));
  TRY(space_create_walled(s->mesh, job->family, job->order, M2D_FIX_TRACE, s->electric, &space));
  TRY(gauss_choose_weights(job, space, &f->weights));
  TRY(gauss_check_penalty(job, space));

  TRY(m2d_form_create(1, &space, &f->a));
  TRY(m2d_form_set_quadrature(f->a, (int32_t)job->parameters[QUADRATURE]));
  TRY(gauss_add_terms(job, &f->weights, tangential, NULL, f->a));
  if (multipliers) TRY(add_multipliers(f->a, s, gauss ? 1 : kikuchi_order(job)));
  TRY(form_create_like(f->a, &f->mass));
  return m2d_form_add(f->mass, M2D_CELLS, 1, s->eps, 0, M2D_VALUE, 0, M2D_VALUE);
}

bool gauss_is_incomplete(const struct job *job) {
  return !is_first_kind(job) && has_shape(job->setting->mesh, M2D_QUADRILATERAL);
}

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
  return pencil_spectrum((struct pencil){f->a, f->mass, .null_count = (int32_t)zeros}, job->request,
                         spectrum);
}

// Kikuchi's multipliers lie in the kernel of a_curl and so leave its other eigenvalues alone: on
// broken elements they serve the classical formulation to skip that kernel.
static m2d_status eigen(const struct job *job, m2d_result **result) {
  FORMS(f);
  AUTO m2d_spectrum *spectrum = NULL;
  const bool classical = formulation_of(job) == CLASSICAL, mixed = !classical || is_broken(job);
  TRY(gauss_create_forms(job, mixed, NULL, &f));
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

const struct method_kind gauss_method = {"gauss", elements, parameters, eigen, gauss_source};
