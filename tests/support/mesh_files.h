// Small mesh files and scripts for the tests, and ways to look at the meshes that come of them.
#ifndef M2D_TESTS_MESH_FILES_H
#define M2D_TESTS_MESH_FILES_H

#include "check.h"
#include "config.h"
#include "mesh/mesh.h"

// A case that has a folder for its files, and one that is also skipped in a build without Gmsh.
#define FOLDER_CASE(name) cmocka_unit_test_setup_teardown(name, folder_setup, folder_teardown)
#if M2D_HAVE_GMSH
#define GMSH_CASE(name) FOLDER_CASE(name)
#else
#define GMSH_CASE(name)                                                                            \
  { #name, 0 ? name : skip_without_gmsh, NULL, NULL, NULL }
#endif
int folder_setup(void **state);
int folder_teardown(void **state);
void skip_without_gmsh(void **state);

// The rectangle (0,2) x (0,1): two triangles in region 1 "left", a quadrilateral in region 2
// "right", and two lines in curve 7 "bottom".
extern const char sample_msh2[], sample_msh4[];

// The path of a file in the case's folder. The last four paths stay valid.
const char *in_folder(const char *name);
const char *put_bytes(const char *name, const void *bytes, size_t size);
const char *put_text(const char *name, const char *text);
// Returns the size.
size_t get_bytes(const char *name, char *bytes, size_t capacity);

// The text with every `old` replaced, of which there must be one. The last four results stay valid.
const char *replaced(const char *text, const char *old, const char *replacement);

// Runs the script that the format gives.
m2d_status run_script(double size, m2d_mesh **mesh, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

double area_of(const m2d_mesh *mesh);
// The number of members of the group with this name or number, or -1.
int32_t group_size(const m2d_mesh *mesh, int32_t dimension, const char *key);
// The least angle between the chords of two sides, in degrees.
double least_angle(const m2d_mesh *mesh);
// Vertices, cells and groups are the very same.
void assert_same_mesh(const m2d_mesh *a, const m2d_mesh *b);

// Takes all warnings. One holds these words; with NULL, there is none.
#define WARNS(words) check_warnings(words, __FILE__, __LINE__)
void check_warnings(const char *words, const char *file, int line);

#endif
