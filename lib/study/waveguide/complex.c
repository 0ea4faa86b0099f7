// With z = -beta^2, the equations of guide.c are a complex symmetric pencil.
#include "study/waveguide/complex.h"

#include "study/waveguide/slabs.h"
#include "system/start.h"

// The change of unknowns needs a shift of at least this share of the largest k^2 eps mu.
static const double lowest_shift = 0.02;
// A shift with a smaller share of an imaginary part stays real, and leaves lossless cells so.
static const double slight_loss = 1e-4;
// The first shift lies above that by the spacing of the modes, but by at least this share.
static const double least_margin = 1e-6;
// Below this share of the shift, beta^2 is the small difference of a quotient's terms.
static const double near_cut_off = 1e-3;
// A mode that leaks lies at least this share of a half wave across the window, squared, from the
// index of the surroundings.
static const double least_confinement = 0.3;
// The frequency is low if k^2 eps mu is below this share of a half wave across the guide, squared.
static const double low_frequency = 1e-3;
// Below this share, the fields are those of static charges and currents.
static const double quasi_static = 0.1;
// With meshed conductors, only the modes without cut-off can be found below this share.
static const double lowest_frequency = 1e-6;
// A walk goes so many times as far as the materials' contrast reaches, and so many spacings of the
// window's modes further for each mode that is wanted.
static const double walk_contrasts = 2, walk_spacings = 20;
// The first mesh resolves so many spacings for each.
static const double first_spacings = 4;
// Before any mode is known, the layer is made for this share of the fastest decay.
static const double tail_share = 0.3;

struct guide_pencil {
  struct guide *guide;
  const struct complex_request *request;
  struct home home;
};

static m2d_status shifted(void *user, double complex *centre, m2d_form **form) {
  const struct guide_pencil *p = user;
  const double k = p->request->k, least = lowest_shift * pow(k * p->guide->materials.core_index, 2);
  if (fabs(cimag(*centre)) < slight_loss * cabs(*centre)) *centre = creal(*centre);
  if (cabs(*centre) <= least) *centre = -least;
  return guide_shifted_form(p->guide, k, -*centre, form);
}

static m2d_status start(void *user, const struct layout *layout, int32_t run, struct vector *load) {
  const struct guide_pencil *p = user;
  const struct guide *guide = p->guide;
  AUTO m2d_field *e = NULL;
  TRY(mode_list_mix(p->request->models, p->request->models->count, run, false, &e));
  return start_add_load(layout, guide->mass, guide->u_block, guide->setting->medium.inverse_mu_t, e,
                        load);
}

static void keep(void *user, m2d_system *system, struct form_matrix *mass, double complex centre) {
  const struct guide_pencil *p = user;
  guide_drop_matrices(p->guide);
  p->guide->system = retain(system);
  p->guide->mass_matrix = retain(mass);
  p->guide->k = p->request->k;
  p->guide->complex_shift = -centre;
}

// The mode's norm is D = (k^2 (eps E, E) - (curl E / mu, curl E)) / beta^2. It is also
// ((mu h, h) - k^2 (eps_z p, p)) / beta^4, and the two together give a stationary quotient.
static m2d_status measure(const struct mode_list *one, struct complex_mode *mode) {
  const struct guided_mode *own = one->modes;
  const double k2 = one->k * one->k;
  const bool faint = needs_quotient(mode) && cabs(own->beta2) > near_cut_off * cabs(own->shift);
  AUTO struct field_list *fields = NULL;
  struct mode_parts parts;
  struct moments whole;
  double complex factors[MATERIALS];
  TRY(guided_mode_parts(one->setting, own, &fields, &parts));
  struct mode_parts some = parts;
  if (!faint) some.fields[OF_EPS_Z] = some.fields[OF_MU] = NULL;
  if (!faint && !setting_layer(one->setting)) some.fields[OF_MU_Z] = NULL;
  TRY(mode_moments(&some, &one->setting->medium, 0, &whole));
  if (faint || setting_layer(one->setting))
    mode->norm = (k2 * whole.plain[OF_EPS] - whole.plain[OF_MU_Z]) / own->beta2;
  if (faint)
    mode->quotient = -own->beta2 * own->beta2 * own->beta2 * mode->norm /
                     (whole.plain[OF_MU] - k2 * whole.plain[OF_EPS_Z]);
  mode->conditioning = whole.sizes[OF_EPS] / cabs(whole.plain[OF_EPS]);
  if (!setting_layer(one->setting)) return M2D_OK;
  perturbation_factors(own, one->k, mode->norm, factors);
  return judge_by_layer(&parts, factors, mode);
}

static m2d_status judge(void *user, struct complex_mode *mode) {
  const struct guide_pencil *p = user;
  AUTO struct mode_list *one = NULL;
  // What radiates faster than it advances is no mode of an open guide.
  mode->kept = !setting_layer(p->guide->setting) || creal(mode->z) < 0;
  if (!mode->kept) return M2D_OK;
  TRY(mode_list_create(p->guide, p->request->k, &one));
  TRY(mode_list_add(one, -mode->z, -mode->centre, mode->blocks));
  if (p->home.cells) TRY(mode_gathers(&p->home, one->modes, &mode->kept));
  return mode->kept ? measure(one, mode) : M2D_OK;
}

// Whether a mode can have a higher index than the surroundings.
static bool binds(const struct guide *guide, double top, double k) {
  return top > (1 + least_margin) * pow(k * guide->materials.outer_index, 2) ||
         guide->tem_count > 0 || guide->materials.metal || guide->materials.finite;
}

static double spacing_of(const struct guide_materials *m) { return 4 * PI / m->area; } // by Weyl

double first_resolution(const struct guide_materials *materials, int32_t count) {
  return first_spacings * count * spacing_of(materials);
}

// Whether a metal can hold waves far above the dielectrics' index. A conducting substrate cannot
// while it is thin beside its skin depth.
static bool is_remote(const struct guide_pencil *p) {
  const struct guide_materials *m = &p->guide->materials;
  const double eps = fmax(m->metal_contrast, pow(m->largest_index, 2));
  return m->metal && (m->plasma || m->metal_contrast == 0 ||
                      eps * pow(p->request->k * m->diameter / PI, 2) > quasi_static);
}

// Above all modes. Those without a cut-off lie much closer together than the others if the
// frequency is low, so they get a shift on their own scale.
static double first_shift(const struct guide_pencil *p, double top) {
  const struct guide_materials *m = &p->guide->materials;
  const double k = p->request->k, margin = fmax(pow(PI / m->diameter, 2), least_margin * top);
  if (!binds(p->guide, top, k)) return top - least_confinement * margin;
  if (is_remote(p)) return pow(fmax(k * m->surface_index, sqrt(top)) + m->crowding, 2) + margin;
  return top + m->wall_rise +
         (p->request->count <= p->guide->tem_count ? fmin(margin, top) : margin);
}

static struct quest quest_for(const struct guide_pencil *p) {
  const struct complex_request *r = p->request;
  const struct guide_materials *m = &p->guide->materials;
  const bool open = setting_layer(p->guide->setting), targeted = r->selection->target > 0;
  const double k2 = r->k * r->k, top = k2 * pow(p->home.cells ? p->home.index : m->core_index, 2);
  const double target = k2 * pow(r->selection->target, 2);
  // Modes that the core's loss takes far from the real axis would all be equally far from there.
  const double height =
      open || p->home.cells || fabs(k2 * m->core_loss) < spacing_of(m) ? 0 : k2 * m->core_loss;
  const double contrast = top - k2 * m->least_index * m->least_index;
  return (struct quest){
      .count = r->count,
      .ranking = targeted ? BY_ROOT_DISTANCE : BY_REAL_PART,
      .target = -target,
      .start = targeted ? -BESIDE_TARGET * target : -first_shift(p, top) - I * height,
      .origin = -top,
      .spacing = spacing_of(m),
      .height = open ? 0 : -k2 * m->largest_loss,
      .remote = is_remote(p) && !targeted,
      .crowded = open || p->home.cells,
      .walks = open,
      .may_deepen = open && binds(p->guide, top, r->k),
      .finest = pow(PI / m->diameter, 2),
      .leftmost = -first_shift(p, top),
      .limit = fmin(top, fmax(walk_contrasts * contrast, targeted ? top - target : 0) +
                             walk_spacings * r->count * spacing_of(m))};
}

// Without loss, only a mode that leaks can have an imaginary part; or one of a complex pair, whose
// is large.
static m2d_status find_lossless(const struct guide *guide, double k,
                                const struct complex_mode *mode, bool *lossless) {
  const struct guide_materials *m = &guide->materials;
  const double large = 1e-3; // relative to the mode, or to its distance from the layer's modes
  *lossless = !m->lossy && fabs(cimag(mode->z)) < large * fmin(cabs(mode->z), mode->room);
  if (!*lossless || !setting_layer(guide->setting)) return M2D_OK;
  *lossless = !m->metal && guide->setting->bend_radius == 0;
  if (!*lossless || -creal(mode->z) > pow(k * m->outer_index, 2)) return M2D_OK;
  return outruns_slabs(guide->setting, k, -creal(mode->z), lossless);
}

static m2d_status list_modes(const struct guide_pencil *p, const struct quest *quest,
                             const struct complex_modes *found, struct mode_list *list) {
  for (int32_t i = 0; i < found->count; i++) {
    const struct complex_mode *mode = &found->items[i];
    TRY(mode_list_add(list, -mode->z, -mode->centre, mode->blocks));
    struct guided_mode *own = &list->modes[i];
    own->residual = mode->conditioning * mode->residual;
    own->margin = course_margin(quest, found, i);
    own->norm = mode->norm;
    own->by_quotient = mode->quotient != 0;
    own->pull = mode->pull;
    own->room = mode->room;
    own->loss = loss_at_given_order(mode, error_scale(list, i));
    TRY(find_lossless(p->guide, list->k, mode, &own->loss.absent));
  }
  list->is_complex = true;
  mode_list_sort(list);
  return M2D_OK;
}

static m2d_status refuse_count(const struct guide_pencil *p, int32_t found) {
  const struct complex_request *r = p->request;
  m2d_context *context = context_of(p->guide);
  if (!setting_layer(p->guide->setting) && !p->home.cells)
    return FAIL(
        context, M2D_ERROR_LIMIT,
        "the discrete problem has only %d modes, not %d; refine the mesh or raise the order", found,
        r->count);
  if (r->selection->aimed)
    return FAIL(
        context, M2D_ERROR_NOT_FOUND,
        "a mode of the sweep is lost at the wavelength %.9g, as at its cut-off; end the sweep "
        "sooner, follow fewer modes, or take smaller steps",
        2 * PI / r->k);
  return FAIL(context, M2D_ERROR_NOT_FOUND,
              "%d mode%s found%s%s, not %d; the rest are cut off or lie elsewhere, so ask for "
              "fewer or give %s target",
              found, found == 1 ? " was" : "s were", p->home.cells ? " in the regions" : "",
              r->selection->target > 0 ? " near the target" : "", r->least,
              r->selection->target > 0 ? "a nearer" : "a");
}

// At a low frequency, a shift that serves the evanescent modes leaves few digits of those without a
// cut-off. These are then found again from their own.
static m2d_status renew_static_modes(struct guide_pencil *p, const struct complex_pencil *pencil,
                                     const struct quest *whole, struct complex_modes *found) {
  const struct complex_request *given = p->request;
  struct complex_request few = *given;
  struct course course
      __attribute__((cleanup(course_clear))) = {.trail.arena.context = context_of(found)};
  AUTO struct complex_modes *own = NULL;
  few.count = p->guide->tem_count;
  if (few.count == 0 || few.count >= given->count || whole->crowded || whole->remote ||
      whole->target != 0 || -whole->origin > low_frequency * whole->finest)
    return M2D_OK;
  p->request = &few;
  const struct quest quest = quest_for(p);
  p->request = given;
  TRY(course_solve(&course, pencil, quest, &own));
  for (int32_t i = 0; i < MIN_OF(few.count, MIN_OF(own->count, found->count)); i++) {
    release(found->items[i].blocks);
    found->items[i] = own->items[i];
    retain(own->items[i].blocks);
  }
  return M2D_OK;
}

static m2d_status check_surroundings(const struct guide *guide, const struct complex_request *r) {
  const struct guide_materials *m = &guide->materials;
  if (!setting_layer(guide->setting) || guide->tem_count == 0 || r->selection->target > 0 ||
      m->metal || m->largest_index > (1 + least_margin) * m->least_index)
    return M2D_OK;
  return FAIL(
      context_of(guide), M2D_ERROR_UNSUPPORTED,
      "the TEM modes of a line in one material have the index of its surroundings, and cannot "
      "be told from their waves; close the window with a distant wall");
}

// The shift for the evanescent modes would drown the dielectrics beside a meshed conductor.
static m2d_status limit_count(const struct guide *guide, struct complex_request *r) {
  const struct guide_materials *m = &guide->materials;
  if (!guide->conductors->cells || guide->tem_count == 0 || r->count <= guide->tem_count ||
      pow(r->k * m->largest_index * m->diameter / PI, 2) > lowest_frequency)
    return M2D_OK;
  r->count = guide->tem_count;
  if (r->least <= r->count) return M2D_OK;
  return FAIL(context_of(guide), M2D_ERROR_UNSUPPORTED,
              "at so low a frequency rounding hides the evanescent modes of a guide with meshed "
              "conductors; ask only for the %d of its lines",
              guide->tem_count);
}

m2d_status guide_solve_complex(struct guide *guide, const struct complex_request *request,
                               struct course *course, struct mode_list **out) {
  struct complex_request limited = *request, *r = &limited;
  SCRATCH(scratch, context_of(guide));
  AUTO struct complex_modes *found = NULL;
  AUTO struct mode_list *list = NULL;
  struct guide_pencil own = {.guide = guide, .request = r};
  TRY(guide_check_size(guide, r->k));
  TRY(check_surroundings(guide, r));
  TRY(limit_count(guide, r));
  if (r->selection->region_count > 0) TRY(find_home(guide, r->selection, &scratch, &own.home));
  const struct quest quest = quest_for(&own);
  const struct complex_pencil pencil = {.mass = guide->mass,
                                        .rank = guide->mode_count,
                                        .scale = quest.spacing,
                                        .has_rows = quest.walks,
                                        .user = &own,
                                        .shifted = shifted,
                                        .judge = judge,
                                        .keep = r->level ? keep : NULL,
                                        .start = r->models ? start : NULL};
  TRY(r->level ? course_solve_level(course, &pencil, quest, r->level, &found)
               : course_solve(course, &pencil, quest, &found));
  if (!found) return M2D_OK;
  if (found->count < r->least) return refuse_count(&own, found->count);
  TRY(renew_static_modes(&own, &pencil, &quest, found));
  TRY(mode_list_create(guide, r->k, &list));
  TRY(list_modes(&own, &quest, found, list));
  *out = retain(list);
  return M2D_OK;
}

m2d_status guide_adopt_complex(struct guide *guide, const struct complex_request *r,
                               struct complex_modes *found, struct mode_list **out) {
  SCRATCH(scratch, context_of(guide));
  AUTO struct mode_list *list = NULL;
  struct guide_pencil own = {.guide = guide, .request = r};
  if (r->selection->region_count > 0) TRY(find_home(guide, r->selection, &scratch, &own.home));
  for (struct complex_mode *mode = found->items; mode < found->items + found->count; mode++) {
    TRY(judge(&own, mode));
    if (!mode->kept) return M2D_OK;
    if (mode->quotient != 0) mode->z = creal(mode->z) + I * cimag(mode->quotient);
  }
  TRY(mode_list_create(guide, r->k, &list));
  TRY(list_modes(&own, &(struct quest){.count = found->count}, found, list));
  *out = retain(list);
  return M2D_OK;
}

// Around the turning point of a bend, a wave varies on the scale of Airy's function.
static void add_outer_wave(const struct guide_medium *m, double k, double complex beta2,
                           double bend_radius, struct layer_request *request) {
  const double complex own = k * k * m->eps_high * m->mu * m->phase;
  const double h2 = m->mu / m->mu_z;
  const double airy = bend_radius != 0 ? cbrt(cabs(own) / h2 / fabs(bend_radius)) : 0;
  const double q = fmax(sqrt(cabs(own - beta2) / h2), airy);
  // The field stays near the surface of a metal, and varies along it as it does outside.
  if (is_metallic(m->phase)) return;
  request->fastest = fmax(request->fastest, fmax(q, 2 * airy));
  request->slowest = request->slowest > 0 ? fmin(request->slowest, q) : q;
}

m2d_status guide_outer_waves(const struct setting *s, const struct guide_materials *materials,
                             double k, const struct mode_list *known, double target,
                             double resolved, struct layer_request *request) {
  const int32_t count = known ? known->count : target > 0;
  for (int32_t e = 0; count > 0 && e < s->mesh->edge_count; e++) {
    struct guide_medium m;
    if (!s->walls.open[e]) continue;
    TRY(guide_medium_at(s, s->mesh->edge_cells[e][0], &m));
    for (int32_t i = 0; i < count; i++)
      add_outer_wave(&m, k,
                     known ? known->modes[i].beta2 * pow(k / known->k, 2) : pow(k * target, 2),
                     s->bend_radius, request);
  }
  const double least = sqrt(spacing_of(materials));
  const double decay = k * sqrt(pow(materials->largest_index, 2) - pow(materials->least_index, 2));
  if (!known && target > 0) request->slowest = fmax(request->slowest, least);
  if (count == 0) request->fastest = fmax(sqrt(resolved), tail_share * decay);
  request->fastest = fmax(request->fastest, least);
  return M2D_OK;
}
