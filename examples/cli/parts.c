#include "parts.h"

#include <math.h>

const struct part *parts_of(const struct options *o) {
  static const struct part in_plane[] = {{"E", NULL, M2D_VALUE}, {"curl_E", NULL, M2D_CURL}, {0}};
  static const struct part out_of_plane[] = {{"Ez", NULL, M2D_VALUE}, {"H", "h_t", 0}, {0}};
  static const struct part guided[MAX_PARTS + 1] = {
      {"E", "e_t", 0}, {"Ez", "e_z", 0}, {"H", "h_t", 0}, {"Hz", "h_z", 0}, {"flux", "flux", 0}};
  static const struct part lit[][MAX_PARTS + 1] = {
      {{"E", NULL, M2D_VALUE}, {"curl_E", NULL, M2D_CURL}, {"E_scattered", "scattered", 0}},
      {{"Ez", NULL, M2D_VALUE}, {"H", "h_t", 0}, {"Ez_scattered", "scattered", 0}}};
  if (!isnan(o->plane_wave)) return lit[o->out_of_plane];
  return o->command == MODES ? guided : o->out_of_plane ? out_of_plane : in_plane;
}

outcome get_part(const m2d_result *result, int32_t index, const struct part *part,
                 m2d_field **field) {
  if (part->named) return check(m2d_result_get_named_field(result, index, part->named, field));
  if (part->op == M2D_VALUE) return check(m2d_result_get_field(result, index, field));
  OWNED(field) electric = NULL;
  CALL(m2d_result_get_field(result, index, &electric));
  return check(m2d_field_derive(electric, part->op, field));
}
