// A libFuzzer target for all that parses or validates a mesh. The input's first byte picks the
// entry point: arrays, a polygon, or else an MSH file. Scripts are programs, and are not fuzzed.
#include "mesh/gmsh/file.h"

#include <maxwell2d.h>
#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size);

enum { NODES = 32, CELLS = 24 };

struct bytes {
  const uint8_t *at, *end;
};

static uint8_t take(struct bytes *in) { return in->at < in->end ? *in->at++ : 0; }

// Mostly points of a small grid, where contacts and ties are common, and sometimes any double.
static void take_coordinates(struct bytes *in, int32_t count, double *values) {
  for (int32_t k = 0; k < count; k++) {
    uint8_t raw[sizeof(double)] = {take(in)};
    values[k] = (raw[0] % 32) / 4.0;
    if (raw[0] != UINT8_MAX) continue;
    for (size_t i = 0; i < sizeof raw; i++) raw[i] = take(in);
    memcpy(&values[k], raw, sizeof raw);
  }
}

static m2d_status try_arrays(m2d_context *context, struct bytes *in, m2d_mesh **mesh) {
  const int32_t node_count = take(in) % NODES;
  double xy[2 * NODES];
  int32_t sizes[CELLS], nodes[16 * CELLS], cell_count = 0, *next = nodes;
  take_coordinates(in, 2 * node_count, xy);
  for (; in->at < in->end && cell_count < CELLS; cell_count++) {
    sizes[cell_count] = take(in) % 17;
    for (int32_t k = 0; k < sizes[cell_count]; k++) *next++ = take(in) % NODES;
  }
  return m2d_mesh_create(context, node_count, xy, cell_count, sizes, nodes, mesh);
}

static m2d_status try_polygon(m2d_context *context, struct bytes *in, m2d_mesh **mesh) {
  const int32_t loop_count = 1 + take(in) % 3;
  int32_t sizes[3];
  double xy[2 * NODES];
  for (int32_t k = 0; k < loop_count; k++) sizes[k] = take(in) % 10;
  take_coordinates(in, 2 * NODES, xy);
  return m2d_mesh_create_polygon(context, loop_count, sizes, xy, 0, mesh);
}

static m2d_status try_file(m2d_context *context, const uint8_t *data, size_t size,
                           m2d_mesh **mesh) {
  PRIVATE_FILE(file);
  TRY(private_open(context, &file));
  (void)fwrite(data, 1, size, file.stream);
  TRY(private_flush(context, &file));
  return m2d_mesh_read_msh(context, file.path, mesh);
}

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size) {
  static m2d_context *context;
  if (!context && m2d_context_create(&context) != M2D_OK) abort();
  const int64_t live = allocation_live_count();
  struct bytes in = {data, data + size};
  const uint8_t entry = take(&in);
  m2d_mesh *mesh = NULL;
  const m2d_status status = entry == 'A'   ? try_arrays(context, &in, &mesh)
                            : entry == 'P' ? try_polygon(context, &in, &mesh)
                                           : try_file(context, data, size, &mesh);
  double area = 0;
  if (status == M2D_OK && (m2d_mesh_get_extent(mesh, &area, NULL) != M2D_OK || !(area > 0)))
    abort();
  if (status == M2D_ERROR_EXTERNAL || status == M2D_ERROR_MEMORY) abort();
  m2d_mesh_destroy(&mesh);
  while (m2d_context_next_warning(context)) continue;
  if (allocation_live_count() != live) abort();
  return 0;
}
