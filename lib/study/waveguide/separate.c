// A basis for each multiple mode. Modes are orthogonal in the integral of E x H, which is symmetric
// but not definite: an evanescent TE mode and its TM twin have opposite signs.
#include "study/waveguide/modes.h"

#include "core/parallel.h"
#include "field/data.h"
#include "field/rebase.h"
#include "study/line/currents.h"

#include <lapacke.h>
#include <string.h>

static const double same_admittance = 1e-7; // a smaller relative difference cannot tell TE from TM
// Relative to shift - beta^2: the gap within which the eigensolver mixes modes, and the residual
// that a step of Gram-Schmidt may add to a mode.
static const double mixing_gap = 1e-4, harmless = 1e-8;

// Consecutive modes of a list, and room for the integrals between them.
struct mode_group {
  struct arena arena;
  m2d_mesh *mesh, *window; // the latter without an absorbing layer
  const m2d_space *space;
  int32_t n;
  const struct guided_mode *modes;
  m2d_field **e, **h;
  double complex *matrix, *mass; // n by n
  double *values;
};

static void release_group(struct mode_group *c) { arena_release(&c->arena); }
#define MODE_GROUP(name) struct mode_group name __attribute__((cleanup(release_group))) = {.n = 0}

static m2d_status group_init(struct mode_group *c, const struct guided_mode *modes, int32_t n) {
  m2d_mesh *mesh = modes->e->mesh;
  *c = (struct mode_group){
      .arena = {.context = context_of(mesh)}, .mesh = mesh, .n = n, .modes = modes};
  c->space = function_of(modes->blocks->items[0])->space;
  NEW(&c->arena, c->e, n);
  NEW(&c->arena, c->h, n);
  NEW(&c->arena, c->matrix, (int64_t)n * n);
  NEW(&c->arena, c->mass, (int64_t)n * n);
  NEW(&c->arena, c->values, n);
  for (int32_t i = 0; i < n; i++) {
    c->e[i] = modes[i].e;
    c->h[i] = modes[i].h;
  }
  return M2D_OK;
}

// Mode j becomes the sum over i of weights[j * n + i] times mode i.
static m2d_status recombine(struct mode_group *c, const double complex *weights) {
  struct function **f = NULL;
  double complex *old = NULL;
  NEW(&c->arena, f, c->n);
  NEW(&c->arena, old, c->n);
  for (int32_t b = 0; b < c->modes->blocks->count; b++) {
    for (int32_t i = 0; i < c->n; i++) f[i] = function_of(c->modes[i].blocks->items[b]);
    for (int32_t d = 0; d < f[0]->space->size; d++) {
      for (int32_t i = 0; i < c->n; i++) old[i] = function_get(f[i], d);
      for (int32_t j = 0; j < c->n; j++) {
        double complex sum = 0;
        for (int32_t i = 0; i < c->n; i++) sum += weights[j * c->n + i] * old[i];
        function_set(f[j], d, sum);
      }
    }
  }
  return M2D_OK;
}

// Turns real modes into the eigenvectors of c->matrix against (E, E), in ascending order of
// c->values. Rank 0 decides, so that all ranks agree.
static m2d_status diagonalise(struct mode_group *c) {
  m2d_context *context = c->arena.context;
  const int64_t n = c->n;
  double *a = NULL, *b = NULL;
  NEW(&c->arena, a, n * n);
  NEW(&c->arena, b, n * n);
  TRY(vector_products(c->mesh, c->space, c->n, c->e, c->n, c->e, c->mass));
  for (int64_t k = 0; k < n * n; k++) {
    a[k] = creal(c->matrix[k] + c->matrix[k % n * n + k / n]) / 2;
    b[k] = creal(c->mass[k]);
  }
  if (context->rank == 0 &&
      LAPACKE_dsygv(LAPACK_COL_MAJOR, 1, 'V', 'U', c->n, a, c->n, b, c->n, c->values))
    return FAIL(
        context, M2D_ERROR_CONVERGENCE,
        "the copies of a multiple mode are not independent; change the wavelength a little");
  TRY(parallel_broadcast(context, n * n * (int64_t)sizeof *a, a));
  TRY(parallel_broadcast(context, n * (int64_t)sizeof *a, c->values));
  for (int64_t k = 0; k < n * n; k++) c->matrix[k] = a[k];
  return recombine(c, c->matrix);
}

// The integrals of Ey Ey.
static m2d_status weigh_polarisation(struct mode_group *c) {
  AUTO m2d_field *along_y = NULL;
  AUTO struct field_list *ey = NULL;
  TRY(field_constant(c->arena.context, 3, (double complex[]){0, 0, 1}, &along_y));
  TRY(field_list_create(c->arena.context, c->n, &ey));
  for (int32_t i = 0; i < c->n; i++) TRY(m2d_field_multiply(along_y, c->e[i], &ey->items[i]));
  return vector_products(c->mesh, c->space, c->n, c->e, c->n, ey->items, c->matrix);
}

// The projections on the models, each with its own weight.
static m2d_status weigh_models(struct mode_group *c, int32_t count, m2d_field *const *models) {
  double complex *overlaps = NULL;
  NEW(&c->arena, overlaps, (int64_t)c->n * count);
  AUTO struct field_list *own = NULL;
  TRY(field_list_create(c->arena.context, c->n, &own));
  for (int32_t i = 0; i < c->n; i++) TRY(field_rebase(c->e[i], c->mesh, c->window, &own->items[i]));
  TRY(vector_products(c->window, NULL, c->n, own->items, count, models, overlaps));
  for (int32_t m = 0; m < count; m++)
    for (int32_t k = 0; k < c->n * c->n; k++)
      c->matrix[k] +=
          (m - count) * conj(overlaps[k / c->n * count + m]) * overlaps[k % c->n * count + m];
  return M2D_OK;
}

// The sums of the squared currents, by which the modes of a pair become even and odd.
static m2d_status weigh_currents(struct mode_group *c, const struct mode_list *list) {
  const int32_t inner = list->conductors->inner;
  double complex *currents = NULL;
  NEW(&c->arena, currents, (int64_t)c->n * inner);
  TRY(modes_currents(list, c->n, c->modes, currents));
  for (int32_t k = 0; k < c->n * c->n; k++)
    for (int32_t j = 0; j < inner; j++)
      c->matrix[k] += conj(currents[k / c->n * inner + j]) * currents[k % c->n * inner + j];
  return M2D_OK;
}

static m2d_status orient(const struct mode_list *list, const struct guided_mode *modes, int32_t n,
                         int32_t model_count, m2d_field *const *models) {
  const bool of_lines = setting_plain(list->setting)->lines.asked &&
                        modes_tie(modes, list->modes) && n <= list->conductors->inner;
  MODE_GROUP(c);
  TRY(group_init(&c, modes, n));
  c.window = setting_plain(list->setting)->mesh;
  if (model_count > 0)
    TRY(weigh_models(&c, model_count, models));
  else
    TRY(of_lines ? weigh_currents(&c, list) : weigh_polarisation(&c));
  return diagonalise(&c);
}

// (E, h) / (E, E) is the wave admittance, up to a factor, and tells TE from TM. Copies that share
// it can be turned freely.
static m2d_status split(const struct mode_list *list, const struct guided_mode *modes, int32_t n,
                        int32_t model_count, m2d_field *const *models) {
  MODE_GROUP(c);
  TRY(group_init(&c, modes, n));
  TRY(vector_products(c.mesh, c.space, n, c.e, n, c.h, c.matrix));
  TRY(diagonalise(&c));
  const double blur_factor = 30; // the discretisation splits admittances more than it does beta^2
  const double tie =
      same_admittance * fmax(fabs(c.values[0]), fabs(c.values[n - 1])) + blur_factor * modes->blur;
  for (int32_t first = 0, end = 1; first < n; first = end++) {
    while (end < n && c.values[end] - c.values[end - 1] <= tie) end++;
    if (end - first > 1) TRY(orient(list, modes + first, end - first, model_count, models));
  }
  return M2D_OK;
}

static double complex power_product(const struct mode_group *c, const double complex *x,
                                    const double complex *y) {
  double complex sum = 0;
  for (int32_t i = 0; i < c->n; i++)
    for (int32_t j = 0; j < c->n; j++) sum += x[i] * c->matrix[i * c->n + j] * y[j];
  return sum;
}

// Gram-Schmidt, since the eigensolver mixes modes that lie close. At cut-off the integrals are
// noise, so a step is left out if it would spoil the mode.
static m2d_status orthogonalise(const struct guided_mode *modes, int32_t n) {
  MODE_GROUP(c);
  double complex *weights = NULL;
  TRY(group_init(&c, modes, n));
  NEW(&c.arena, weights, (int64_t)n * n);
  TRY(vector_products(c.mesh, c.space, n, c.e, n, c.h, c.matrix));
  for (int64_t j = 0; j < n; j++) {
    double complex *mode = weights + j * n;
    mode[j] = 1;
    for (int64_t i = 0; i < j; i++) {
      const double complex *earlier = weights + i * n;
      const double complex share =
          power_product(&c, mode, earlier) / power_product(&c, earlier, earlier);
      const double harm = cabs(share * (modes[i].beta2 - modes[j].beta2));
      if (!(harm <= harmless * cabs(modes[j].shift - modes[j].beta2))) continue;
      for (int32_t k = 0; k <= i; k++) mode[k] -= share * earlier[k];
    }
  }
  return recombine(&c, weights);
}

static bool modes_lie_close(const struct guided_mode *a, const struct guided_mode *b) {
  return a->shift == b->shift && (cimag(a->beta2) == 0) == (cimag(b->beta2) == 0) &&
         cabs(a->beta2 - b->beta2) <= mixing_gap * cabs(a->shift - a->beta2);
}

typedef bool (*relation)(const struct guided_mode *a, const struct guided_mode *b);

// Moves the modes that a chain of relations links to the first one up behind it. Returns the size
// of that group.
static int32_t gather(struct guided_mode *modes, int32_t count, relation related) {
  int32_t n = 1;
  for (int32_t i = 0; i < n; i++)
    for (int32_t j = n; j < count; j++) {
      if (!related(&modes[i], &modes[j])) continue;
      const struct guided_mode mode = modes[j];
      memmove(modes + n + 1, modes + n, (size_t)(j - n) * sizeof *modes);
      modes[n++] = mode;
    }
  return n;
}

m2d_status modes_separate(struct mode_list *list, int32_t model_count, m2d_field *const *models) {
  SCRATCH(scratch, context_of(list));
  struct guided_mode *modes = NULL; // in an order of their own, with the fields of the list
  NEW(&scratch, modes, list->count);
  memcpy(modes, list->modes, (size_t)list->count * sizeof *modes);
  for (int32_t first = 0, n = 0; first < list->count; first += n) {
    n = gather(modes + first, list->count - first, modes_tie);
    if (n > 1 && (list->is_complex || cimag(modes[first].beta2) == 0))
      TRY(split(list, modes + first, n, model_count, models));
  }
  for (int32_t first = 0, n = 0; first < list->count; first += n) {
    n = gather(modes + first, list->count - first, modes_lie_close);
    if (n > 1) TRY(orthogonalise(modes + first, n));
  }
  return M2D_OK;
}
