#include "study/line/terminals.h"

#include "core/disjoint_sets.h"

static m2d_status refuse(const struct setting *s, int32_t line, const char *reason) {
  return FAIL(context_of(s), M2D_ERROR_UNSUPPORTED, "the line '%.100s' %s", s->lines.names[line],
              reason);
}

// 1 + the line of each conductor, or 0 for the ground.
static m2d_status assign_conductors(const struct setting *s, const struct conductors *c,
                                    struct terminals *t, int32_t *line_of) {
  for (int32_t l = 0; l < t->count; l++) t->vertex[l] = -1;
  for (int32_t v = s->mesh->vertex_count - 1; v >= 0; v--) {
    const int32_t line = s->lines.of_vertex[v], own = c->of_vertex[v];
    if (line == 0) continue;
    if (own < 0)
      return refuse(s, line - 1,
                    "does not conduct throughout; make it an electric wall, or give it a "
                    "conductivity that outweighs its permittivity at this frequency");
    if (line_of[own] && line_of[own] != line)
      return FAIL(context_of(s), M2D_ERROR_UNSUPPORTED, "the lines '%.100s' and '%.100s' touch",
                  s->lines.names[line_of[own] - 1], s->lines.names[line - 1]);
    line_of[own] = line;
    t->vertex[line - 1] = v;
  }
  for (int32_t l = 0; l < t->count; l++)
    if (t->vertex[l] < 0) return refuse(s, l, "lies within another line or conductor");
  return M2D_OK;
}

// Each line needs a chain of inner conductors and references that leads to the ground.
static m2d_status require_returns(const struct setting *s, const struct conductors *c,
                                  int32_t count, const int32_t *line_of) {
  SCRATCH(scratch, context_of(s));
  int32_t *sets = NULL;
  TRY(sets_create(&scratch, count + 1, &sets));
  for (int32_t k = 0; k < c->inner; k++) sets_join(sets, line_of[k], line_of[c->reference[k]]);
  for (int32_t l = 0; l < count; l++)
    if (sets_find(sets, l + 1) != 0)
      return refuse(s, l,
                    "has no return: it touches the ground, or no other conductor is left to be "
                    "that; name only the signal conductors");
  return M2D_OK;
}

m2d_status terminals_find(const struct setting *setting, const struct conductors *c,
                          struct arena *arena, struct terminals *t) {
  const struct setting *s = setting_plain(setting);
  SCRATCH(scratch, context_of(s));
  int32_t *line_of = NULL;
  *t = (struct terminals){0};
  if (!has_lines(s, c)) return M2D_OK;
  t->count = s->lines.count > 0 ? s->lines.count : c->inner;
  if (t->count == 0)
    return FAIL(scratch.context, M2D_ERROR_UNSUPPORTED,
                "the guide has no inner conductor to be a line; a curve inside the mesh conducts "
                "only if it is named, and a hollow guide has an impedance only by a voltage path");
  NEW(&scratch, line_of, c->count);
  NEW(arena, t->vertex, t->count);
  NEW(arena, t->incidence, (int64_t)c->inner * t->count);
  for (int32_t k = 0; s->lines.count == 0 && k < c->inner; k++) {
    line_of[k] = 1 + k;
    t->vertex[k] = c->vertex[k];
  }
  if (s->lines.count > 0) TRY(assign_conductors(s, c, t, line_of));
  TRY(require_returns(s, c, t->count, line_of));
  for (int32_t k = 0; k < c->inner; k++) {
    if (line_of[k]) t->incidence[k * t->count + line_of[k] - 1] += 1;
    if (line_of[c->reference[k]]) t->incidence[k * t->count + line_of[c->reference[k]] - 1] -= 1;
  }
  return M2D_OK;
}
