// The Gmsh SDK's C API, loaded on first use: linking it would slow the start of every program.
#pragma once

#include "core/object.h"
#include <gmshc.h>
#include <stdio.h>

#define SDK_SINCE(major, minor)                                                                    \
  (GMSH_API_VERSION_MAJOR > (major) ||                                                             \
   (GMSH_API_VERSION_MAJOR == (major) && GMSH_API_VERSION_MINOR >= (minor)))

// Gmsh 4.14 renamed this function.
#if !SDK_SINCE(4, 14)
#define gmshModelGetEntityType gmshModelGetType
#endif

// clang-format off
#define SDK_FUNCTIONS(X) \
  X(Finalize) X(Free) X(Initialize) X(Merge) X(Open) \
  X(LoggerGet) X(LoggerGetLastError) X(LoggerStart) X(LoggerStop) \
  X(ModelAdd) X(ModelGetBoundingBox) X(ModelGetCurrent) X(ModelGetEntities) \
  X(ModelGetParametrizationBounds) X(ModelGetPhysicalGroupsForEntity) X(ModelGetPhysicalName) \
  X(ModelGetEntityType) X(ModelGetValue) X(ModelRemove) X(ModelSetCurrent) \
  X(ModelGetPhysicalGroups) X(ModelRemovePhysicalName) X(ModelMeshSetNode) \
  X(ModelOccImportShapes) X(ModelOccRemoveAllDuplicates) X(ModelOccSynchronize) \
  X(ModelGeoAddCurveLoop) X(ModelGeoAddLine) X(ModelGeoAddPlaneSurface) X(ModelGeoAddPoint) \
  X(ModelGeoSynchronize) \
  X(ModelMeshFieldSetAsBackgroundMesh) X(ModelMeshGenerate) \
  X(ModelMeshGetElementTypes) X(ModelMeshGetElementsByType) X(ModelMeshGetNodes) \
  X(ModelMeshRemoveSizeCallback) X(ModelMeshSetSizeCallback) X(ModelMeshUnpartition) \
  X(OnelabClear) X(OnelabGet) X(OnelabSet) \
  X(OptionGetColor) X(OptionGetNumber) X(OptionGetString) \
  X(OptionSetColor) X(OptionSetNumber) X(OptionSetString) \
  X(ViewGetTags) X(ViewRemove)
// clang-format on

struct sdk {
#define SDK_MEMBER(name) __typeof__(gmsh##name) *(name);
  SDK_FUNCTIONS(SDK_MEMBER)
#undef SDK_MEMBER
  int (*IsInitialized)(int *error); // NULL in early versions
  // Of the OpenMP runtime that Gmsh uses; NULL if it uses none.
  int (*omp_get_max_threads)(void);
  void (*omp_set_num_threads)(int);
  // Whether FLTK has read its preferences; NULL without FLTK.
  unsigned char *fltk_options_read;
};

extern struct sdk gmsh;

// Fills `gmsh` from the copy of the library that the process has, or else loads one for good.
m2d_status sdk_load(m2d_context *context);

// Whether Gmsh has been initialised and not finalised.
bool sdk_running(void);

// Discards what is written to standard output or error until the scope ends.
#define MUTED(stream)                                                                              \
  struct muting muting __attribute__((cleanup(sdk_unmute), unused)) = sdk_mute(stream)
struct muting {
  FILE *stream;
  int saved; // a copy of its descriptor, or -1
};
struct muting sdk_mute(FILE *stream);
void sdk_unmute(const struct muting *muting);

// Marks a pointer to memory from Gmsh, which is freed when its scope ends.
#define FROM_GMSH __attribute__((cleanup(sdk_free_slot)))
void sdk_free_slot(void *slot);
