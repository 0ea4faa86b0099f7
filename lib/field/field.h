// Fields: anything that can be sampled at a batch of points. Each kind embeds this header.
#pragma once

#include "element/pullback.h"
#include <complex.h>
#include <maxwell2d/field.h>

// Enough for the gradient of a tensor.
enum { MAX_COMPONENTS = 6 };
typedef double complex sample[MAX_COMPONENTS];

static inline double squared(double complex z) { return creal(z) * creal(z) + cimag(z) * cimag(z); }
static inline double imaginary_share(double complex z) {
  return z != 0 ? fabs(cimag(z)) / cabs(z) : 0;
}

static inline bool sample_is_complex(const sample value, int32_t components) {
  bool is_complex = false;
  for (int32_t c = 0; c < components; c++) is_complex |= cimag(value[c]) != 0;
  return is_complex;
}

struct field_kind {
  // Samples the value, and also the gradient, curl and divergence if `differentiates`. Otherwise
  // derivatives are difference quotients.
  m2d_status (*sample)(m2d_field *field, m2d_operator op, const struct points *at, sample *out);
  bool differentiates;
  bool tied;  // needs points of the field's own mesh; others are located there first
  bool pools; // takes a pool of points, if the fields that it is made from do
  void (*finalize)(m2d_field *field); // may be NULL
};

struct m2d_field {
  struct object object;
  const struct field_kind *kind;
  m2d_mesh *mesh; // NULL if it needs none
  int32_t components;
  bool pointwise; // its value needs only a position, and the number of a cell of its mesh
  // What quadrature must know.
  bool uniform;   // constant on each cell
  int32_t degree; // of its polynomial part
  bool rough;     // not a polynomial, and perhaps singular at corners
  enum split_kind split;
};

// Allocates a field of `size` bytes that begins with m2d_field; NULL with the failure reported.
void *field_allocate(m2d_context *context, size_t size, const struct field_kind *kind,
                     m2d_mesh *mesh, int32_t components);

#define NEW_FIELD(context, pointer, kind, mesh, components)                                        \
  do {                                                                                             \
    (pointer) = field_allocate(context, sizeof *(pointer), kind, mesh, components);                \
    if (!(pointer)) return M2D_ERROR_MEMORY;                                                       \
  } while (0)

// Makes a composed field as demanding as one of its parts, and puts it on the finer of the meshes.
void field_absorb(m2d_field *field, const m2d_field *part);

// Whether its value can be sampled at a pool of points of the mesh.
static inline bool field_pools_on(const m2d_field *field, const m2d_mesh *mesh) {
  return field->pointwise && (!field->mesh || field->mesh->cells_id == mesh->cells_id);
}

// Samples `op field`; the traces need points along a side.
m2d_status field_sample(m2d_field *field, m2d_operator op, const struct points *at, sample *out);

// Reduces, in place, the gradient of a field of so many components to `op` of it.
void gradient_reduce(m2d_operator op, int32_t components, sample value);

// Reference point q, moved a few rounding errors into the cell unless the points lie inside.
void point_inside(const struct points *at, int32_t q, double x[2]);

// Fails unless `field` has this many components. `role` names it in the message.
m2d_status field_require(const m2d_field *field, int32_t components, const char *role);

// The value at the centre of a cell.
m2d_status field_at_centre(m2d_field *field, const m2d_mesh *mesh, int32_t cell, sample value);

// An array of handles that are released with it; itself released like any handle.
struct field_list {
  struct object object;
  int32_t count;
  m2d_field **items;
};
m2d_status field_list_create(m2d_context *context, int32_t count, struct field_list **list);
