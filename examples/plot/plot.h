// Pictures for the example programs: fields and meshes through cairo, charts through gnuplot.
//
// The extension of `path`, .png or .svg, chooses the format. A file is written whole or not at all.
// Every call is local: under MPI, make it on one rank. A call returns false on failure, and
// plot_message() then names the cause. All text is UTF-8 and is shown as it is, with no markup.
// Members that are left zero get a default.
#ifndef PLOT_PLOT_H
#define PLOT_PLOT_H

#include <maxwell2d.h>
#include <stdbool.h>

// A vector field is shown by its magnitude and arrows, a real scalar by its signed value, and a
// complex scalar by its magnitude. Without a field, the mesh is shown with its regions.
struct plot_panel {
  const char *title;
  m2d_field *field;
  m2d_mesh *mesh;    // the field's own by default
  const char *label; // of the colour bar, such as "|E|"
  bool hide_mesh;
  const double *window; // the part to show: xmin, ymin, xmax, ymax
  bool zoom;            // without a window, leaves out wide margins where the field is weak
};

// Draws `count` panels in rows.
bool plot_panels(const char *path, int32_t count, const struct plot_panel *panels);

enum plot_style { PLOT_LINE_AND_POINTS, PLOT_LINE, PLOT_POINTS, PLOT_DASHED };

// Values that are not finite, or not positive on a logarithmic axis, leave a gap.
struct plot_series {
  const char *name;
  int32_t count;
  const double *x, *y;
  enum plot_style style;
};

// The reference line y = C x^exponent on logarithmic axes, drawn just below the end of a series.
struct plot_slope {
  double exponent;
  int32_t series;   // its index
  const char *name; // "slope <exponent>" by default
};

struct plot_chart {
  const char *title, *x_label, *y_label;
  bool log_x, log_y;
  int32_t series_count;
  const struct plot_series *series;
  int32_t slope_count;
  const struct plot_slope *slopes;
  bool polar; // x is then an angle in degrees, and y the radius
};

// Draws `count` charts in rows. Needs the gnuplot program.
bool plot_charts(const char *path, int32_t count, const struct plot_chart *charts);

// Whether `path` ends in .png or .svg, in either case.
bool plot_accepts(const char *path);

// The cause of the last failure.
const char *plot_message(void);

#endif
