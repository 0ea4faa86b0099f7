// Seeded damage to files and arrays gives a valid mesh or a message, in little time and memory.
// M2D_MUTATIONS sets how many of each are tried.
#include "../support/mesh_files.h"

#include <stdlib.h>
#include <string.h>
#include <sys/resource.h>
#include <unistd.h>

enum { CAPACITY = 1 << 14, SEEDS = 8, SECONDS_EACH = 20, MEGABYTES = 1000 };

struct file {
  char bytes[CAPACITY];
  size_t size;
};

static long mutation_count(void) {
  const char *text = getenv("M2D_MUTATIONS");
  return text ? strtol(text, NULL, 10) : 400;
}

// Returns whether the input was accepted.
static bool judge(m2d_status status, m2d_mesh *mesh) {
  struct rusage usage;
  alarm(0);
  getrusage(RUSAGE_SELF, &usage);
  assert_true(usage.ru_maxrss < 1024L * MEGABYTES);
  if (status != M2D_OK) {
    assert_null(mesh);
    assert_true(status == M2D_ERROR_FILE || status == M2D_ERROR_MESH ||
                status == M2D_ERROR_ARGUMENT || status == M2D_ERROR_LIMIT);
    assert_true(strlen(m2d_context_message(ctx)) > 20);
    return false;
  }
  AUTO m2d_mesh *fine = NULL;
  OK(m2d_mesh_refine(mesh, 1, &fine));
  assert_true(area_of(mesh) > 0 && isfinite(area_of(fine)));
  m2d_mesh_destroy(&mesh);
  return true;
}

static void splice(struct file *file, size_t at, size_t removed, const void *bytes, size_t added) {
  removed = MIN_OF(removed, file->size - at);
  if (file->size + added > CAPACITY) return;
  memmove(file->bytes + at + added, file->bytes + at + removed, file->size - at - removed);
  memcpy(file->bytes + at, bytes, added);
  file->size = file->size + added - removed;
}

static void mutate(struct file *file) {
  static const char *const words[] = {" 0 ",   " -1 ",   " 2147483647 ", " 99999999999999999999 ",
                                      " nan ", " 1e29 ", " 1e-300 ",     "\n",
                                      "\"",    "$",      "\n$Nodes\n",   "\n$EndElements\n"};
  static const int32_t numbers[] = {0, 1, 2, 3, 9, 15, 66, -1, INT32_MAX, INT32_MIN};
  const size_t at = (size_t)random_below((int32_t)file->size),
               length = 1 + (size_t)random_below(40);
  const char *word = words[random_below(COUNT_OF(words))];
  char piece[40];
  switch (random_below(6)) {
  case 0: file->bytes[at] = (char)(file->bytes[at] ^ 1 << random_below(8)); break;
  case 1: file->bytes[at] = (char)('0' + random_below(10)); break;
  case 2: splice(file, at, length % 3, word, strlen(word)); break;
  case 3: splice(file, at, 4, &numbers[random_below(COUNT_OF(numbers))], 4); break;
  case 4: splice(file, at, length, "", 0); break;
  default:
    memcpy(piece, file->bytes + random_below((int32_t)file->size), length);
    splice(file, at, 0, piece, length);
  }
}

TEST(damaged_files) {
  static struct file seeds[SEEDS], file;
  for (int k = 0; k < SEEDS; k++) {
    AUTO m2d_mesh *mesh = NULL;
    OK(run_script(
        0, &mesh,
        "SetFactory(\"OpenCASCADE\"); Disk(1) = {0, 0, 0, 1}; MeshSize{1} = 1;"
        "Physical Surface(\"a\") = {1}; Physical Surface(\"b\") = {1}; Physical Curve(\"c\") = {1};"
        "Mesh.MshFileVersion = %s; Mesh.Binary = %d; %s Save \"seed.msh\";\n",
        k & 1 ? "2.2" : "4.1", k >> 1 & 1,
        k & 4 ? "Mesh 2; PartitionMesh 2;" : "Mesh.ElementOrder = 2; Mesh 2;"));
    seeds[k].size = get_bytes("seed.msh", seeds[k].bytes, CAPACITY / 2);
  }
  long accepted = 0;
  for (long trial = 0; trial < mutation_count(); trial++) {
    file = seeds[trial % SEEDS];
    for (int k = random_below(3); k >= 0; k--) mutate(&file);
    m2d_mesh *mesh = NULL;
    alarm(SECONDS_EACH);
    const m2d_status status =
        m2d_mesh_read_msh(ctx, put_bytes("mutant.msh", file.bytes, file.size), &mesh);
    accepted += judge(status, mesh);
  }
  BETWEEN((double)accepted / (double)mutation_count(), 0.02, 0.6); // both outcomes are reached
}

TEST(damaged_arrays) {
  static const double values[] = {0, 1, 0.5, -1, 1e-300, 1e29, 1e300, NAN, INFINITY};
  static const int32_t numbers[] = {-1, 0, 3, 4, 6, 8, 9, 16, 17, INT32_MAX};
  long accepted = 0;
  for (long trial = 0; trial < mutation_count(); trial++) {
    double xy[] = {0, 0, 1, 0, 2, 0, 0, 1, 1, 1, 2, 1, 0.5, 0.5, 0.5, 1.1, -0.1, 0.5};
    int32_t sizes[] = {3, 6, 4}, nodes[3 * 16] = {0, 1, 4, 0, 4, 3, 6, 7, 8, 1, 2, 5, 4};
    for (int k = random_below(3); k >= 0; k--) switch (random_below(5)) {
      case 0: xy[random_below(18)] = values[random_below(COUNT_OF(values))]; break;
      case 1: xy[random_below(18)] += random_uniform(-1, 1); break;
      case 2: nodes[random_below(13)] = random_below(9); break;
      case 3: nodes[random_below(13)] = numbers[random_below(COUNT_OF(numbers))]; break;
      default: sizes[random_below(3)] = numbers[random_below(COUNT_OF(numbers))];
      }
    m2d_mesh *mesh = NULL;
    alarm(SECONDS_EACH);
    const m2d_status status = m2d_mesh_create(ctx, 9, xy, 3, sizes, nodes, &mesh);
    accepted += judge(status, mesh);
  }
  BETWEEN((double)accepted / (double)mutation_count(), 0.02, 0.6);
}

RUN_TESTS(GMSH_CASE(damaged_files), CASE(damaged_arrays))
