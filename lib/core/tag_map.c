#include "core/tag_map.h"

struct tag_entry {
  int64_t tag;
  int32_t index;
  bool used;
};

// The entry of a tag, or the free one where it belongs. The capacity is a power of two.
static struct tag_entry *entry_for(const struct tag_map *map, int64_t tag) {
  uint64_t hash = (uint64_t)tag * 0x9e3779b97f4a7c15U; // two rounds that scatter regular tags
  hash = (hash ^ hash >> 32) * 0xbf58476d1ce4e5b9U;
  for (hash >>= 24;; hash++) {
    struct tag_entry *entry = &map->entries[hash & (uint64_t)(map->capacity - 1)];
    if (!entry->used || entry->tag == tag) return entry;
  }
}

int32_t tag_map_find(const struct tag_map *map, int64_t tag) {
  if (map->count == 0) return -1;
  const struct tag_entry *entry = entry_for(map, tag);
  return entry->used ? entry->index : -1;
}

m2d_status tag_map_insert(struct arena *arena, struct tag_map *map, int64_t tag, int32_t index) {
  const int64_t least = 64;              // spares small tables the first doublings
  if (2 * map->count >= map->capacity) { // at most half full, so that searches are short
    struct tag_map grown = {.count = map->count, .capacity = MAX_OF(2 * map->capacity, least)};
    NEW(arena, grown.entries, grown.capacity);
    for (int64_t k = 0; k < map->capacity; k++)
      if (map->entries[k].used) *entry_for(&grown, map->entries[k].tag) = map->entries[k];
    arena_free(arena, map->entries);
    *map = grown;
  }
  *entry_for(map, tag) = (struct tag_entry){.tag = tag, .index = index, .used = true};
  map->count++;
  return M2D_OK;
}
