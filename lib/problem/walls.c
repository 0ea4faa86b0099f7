#include "problem/walls.h"

#include "field/data.h"

static m2d_status select_kind(const struct walls *walls, enum wall_kind kind, m2d_mesh *mesh,
                              struct arena *arena, bool **mask, m2d_field **indicator) {
  NEW(arena, *mask, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++) (*mask)[e] = walls->kind[e] == kind;
  return field_indicator(mesh, *mask, indicator);
}

m2d_status walls_complete(struct walls *walls, m2d_mesh *mesh, struct arena *arena) {
  for (int32_t e = 0; e < mesh->edge_count; e++) {
    if (walls->kind[e] != WALL_OPEN) continue;
    if (!walls->open) NEW(arena, walls->open, mesh->edge_count);
    walls->open[e] = true;
  }
  TRY(select_kind(walls, WALL_ELECTRIC, mesh, arena, &walls->electric, &walls->pec));
  return select_kind(walls, WALL_MAGNETIC, mesh, arena, &walls->magnetic, &walls->pmc);
}

m2d_status perfect_walls(const struct walls *walls, const m2d_mesh *mesh, const bool *mask,
                         struct arena *arena, bool **perfect) {
  NEW(arena, *perfect, mesh->edge_count);
  for (int32_t e = 0; e < mesh->edge_count; e++)
    (*perfect)[e] = mask[e] && !(walls->surface && walls->surface[e]);
  return M2D_OK;
}

void walls_release(const struct walls *walls) {
  release(walls->tangential);
  release(walls->pec);
  release(walls->pmc);
}
