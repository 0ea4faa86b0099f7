#include "mesh/box_tree.h"

#include "core/select.h"

#include <string.h>

enum { LEAF_SIZE = 4 }; // items that share one box, and are all visited if it is met

// A balanced tree in heap order: node k has the children 2k and 2k + 1, each with half its items.
struct box_tree {
  int32_t count;
  struct keyed *items;
  double (*boxes)[4];
};

static void build(struct box_tree *tree, const double (*boxes)[4], int64_t node, int32_t first,
                  int32_t count) {
  struct keyed *items = tree->items + first;
  double *box = tree->boxes[node];
  memcpy(box, boxes[items[0].item], sizeof *boxes);
  for (int32_t k = 1; k < count; k++)
    for (int32_t corner = 0; corner < 4; corner += 2)
      box_include(box, &boxes[items[k].item][corner]);
  if (count <= LEAF_SIZE) return;
  const int32_t axis = box[3] - box[1] > box[2] - box[0], half = count / 2;
  for (int32_t k = 0; k < count; k++)
    items[k].key = boxes[items[k].item][axis] + boxes[items[k].item][axis + 2];
  select_nth(items, count, half);
  build(tree, boxes, 2 * node, first, half);
  build(tree, boxes, 2 * node + 1, first + half, count - half);
}

m2d_status box_tree_create(struct arena *arena, int32_t count, const double (*boxes)[4],
                           struct box_tree **out) {
  struct box_tree *tree = NULL;
  int64_t leaves = 1;
  while (leaves * LEAF_SIZE < count) leaves *= 2;
  NEW(arena, tree, 1);
  NEW(arena, tree->items, count);
  NEW(arena, tree->boxes, 2 * leaves);
  tree->count = count;
  for (int32_t k = 0; k < count; k++) tree->items[k].item = k;
  if (count > 0) build(tree, boxes, 1, 0, count);
  *out = tree;
  return M2D_OK;
}

struct box_search {
  const struct box_tree *tree;
  const double *box;
  bool (*visit)(int32_t item, void *user);
  void *user;
};

static bool descend(const struct box_search *s, int64_t node, int32_t first, int32_t count) {
  const double *box = s->tree->boxes[node];
  if (box[0] > s->box[2] || box[1] > s->box[3] || box[2] < s->box[0] || box[3] < s->box[1])
    return true;
  if (count > LEAF_SIZE)
    return descend(s, 2 * node, first, count / 2) &&
           descend(s, 2 * node + 1, first + count / 2, count - count / 2);
  for (int32_t k = 0; k < count; k++)
    if (!s->visit(s->tree->items[first + k].item, s->user)) return false;
  return true;
}

void box_tree_search(const struct box_tree *tree, const double box[4],
                     bool (*visit)(int32_t item, void *user), void *user) {
  descend(&(struct box_search){.tree = tree, .box = box, .visit = visit, .user = user}, 1, 0,
          tree->count);
}
