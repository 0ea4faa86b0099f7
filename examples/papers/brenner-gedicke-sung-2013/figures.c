#include "figures.h"

#include "plot.h"

#include <stdio.h>

enum { MAX_CURVES = 6, MAX_VIEWS = 3, NAME_SIZE = 64 };

struct curve {
  enum run run;
  enum quantity quantity;
  double slope; // of a reference line beside it, or 0
};

// One chart of a figure. Its curves end at the first with the quantity LEVEL.
struct chart {
  const char *title;
  struct curve curves[MAX_CURVES];
};

static const struct {
  const char *name;
  enum example example;
  enum quantity abscissa;
  struct chart charts[2];
} chart_figures[] = {
    {"figure3",
     SQUARE,
     NODES,
     {{"Square, uniform", {{UNIFORM, ETA_REG, 0}, {UNIFORM, E_XI, 0}, {UNIFORM, ETA_DWR, -1}}},
      {"Square, adaptive",
       {{BY_ETA_REG, ETA_REG, 0},
        {BY_ETA_REG, E_XI, 0},
        {BY_ETA_DWR, E_XI, 0},
        {BY_ETA_DWR, ETA_DWR, -1}}}}},
    {"figure4",
     SQUARE,
     UNKNOWNS,
     {{"Square, uniform: Hodge and edge elements",
       {{UNIFORM, E_U, -0.5},
        {UNIFORM, E_XI, -1},
        {EDGE_UNIFORM, E_U, 0},
        {EDGE_UNIFORM, E_XI, 0}}}}},
    {"figure6",
     LSHAPE,
     NODES,
     {{"L-shape, uniform",
       {{UNIFORM, ETA_R, -1.0 / 3}, {UNIFORM, E_U, 0}, {UNIFORM, E_XI, -2.0 / 3}}},
      {"L-shape, adaptive", {{BY_ETA_R, ETA_R, -0.5}, {BY_ETA_R, E_U, 0}, {BY_ETA_R, E_XI, -1}}}}},
    {"figure7",
     LSHAPE,
     NODES,
     {{"L-shape, uniform",
       {{UNIFORM, ETA_REG, 0}, {UNIFORM, E_XI, -2.0 / 3}, {UNIFORM, ETA_DWR, 0}}},
      {"L-shape, adaptive",
       {{BY_ETA_REG, ETA_REG, 0},
        {BY_ETA_REG, E_XI, 0},
        {BY_ETA_DWR, E_XI, 0},
        {BY_ETA_DWR, ETA_DWR, -1}}}}},
    {"figure9",
     LSHAPE,
     UNKNOWNS,
     {{"L-shape, adaptive: Hodge and edge elements",
       {{BY_ETA_R, E_U, 0},
        {BY_ETA_DWR, E_XI, -1},
        {EDGE_ADAPTIVE, E_U, 0},
        {EDGE_ADAPTIVE, E_XI, -0.5}}}}},
    {"figure11",
     FRAME,
     NODES,
     {{"Frame, uniform",
       {{UNIFORM, ETA_R, 0},
        {UNIFORM, E_U, -1.0 / 3},
        {UNIFORM, E_XI, -2.0 / 3},
        {UNIFORM, ETA_DWR, 0}}},
      {"Frame, adaptive",
       {{BY_ETA_R, ETA_R, 0},
        {BY_ETA_R, E_U, -0.5},
        {BY_ETA_R, E_XI, 0},
        {BY_ETA_DWR, E_XI, 0},
        {BY_ETA_DWR, ETA_DWR, -1}}}}},
};

// The solution of a run, or its mesh alone. A figure's views end at the first without a title.
struct view {
  const char *title;
  enum run run;
  bool mesh_only;
};

static const struct {
  const char *name;
  enum example example;
  struct view views[MAX_VIEWS];
} view_figures[] = {
    {"figure5", LSHAPE, {{"Adapted by eta_R", BY_ETA_R, false}, {"Uniform", UNIFORM, false}}},
    {"figure8",
     LSHAPE,
     {{"eta_R", BY_ETA_R, true}, {"eta_reg", BY_ETA_REG, true}, {"eta_DWR", BY_ETA_DWR, true}}},
    {"figure10", FRAME, {{"Adapted by eta_R", BY_ETA_R, false}, {"Uniform", UNIFORM, false}}},
    {"figure12", FRAME, {{"eta_R", BY_ETA_R, true}, {"eta_DWR", BY_ETA_DWR, true}}},
};

// What a plot_chart points at.
struct chart_data {
  struct plot_series series[MAX_CURVES];
  struct plot_slope slopes[MAX_CURVES];
  char names[MAX_CURVES][NAME_SIZE];
};

static m2d_status fill_chart(struct study *study, enum example example, enum quantity abscissa,
                             const struct chart *chart, struct chart_data *data,
                             struct plot_chart *out) {
  static const char *const suffixes[RUN_COUNT] = {
      "", " (by eta_R)", " (by eta_reg)", " (by eta_DWR)", ", edge elements", ", edge elements"};
  *out = (struct plot_chart){.title = chart->title,
                             .x_label = abscissa == NODES ? "nodes" : "unknowns",
                             .log_x = true,
                             .log_y = true,
                             .series = data->series,
                             .slopes = data->slopes};
  for (int k = 0; k < MAX_CURVES && chart->curves[k].quantity != LEVEL; k++) {
    const struct curve *c = &chart->curves[k];
    const struct history *h = NULL;
    const bool is_estimate = c->quantity >= ETA_R;
    PAPER_TRY(study_history(study, example, c->run, &h));
    (void)snprintf(data->names[k], NAME_SIZE, "%s%s", quantity_names[c->quantity],
                   is_estimate ? "" : suffixes[c->run]);
    data->series[out->series_count++] =
        (struct plot_series){data->names[k], h->count, h->values[abscissa], h->values[c->quantity],
                             is_estimate ? PLOT_DASHED : PLOT_LINE_AND_POINTS};
    if (c->slope != 0) data->slopes[out->slope_count++] = (struct plot_slope){c->slope, k, NULL};
  }
  return M2D_OK;
}

static m2d_status draw_charts(struct study *study, size_t figure) {
  struct chart_data data[2];
  struct plot_chart charts[2];
  int count = 0;
  for (; count < 2 && chart_figures[figure].charts[count].title; count++)
    PAPER_TRY(fill_chart(study, chart_figures[figure].example, chart_figures[figure].abscissa,
                         &chart_figures[figure].charts[count], &data[count], &charts[count]));
  const char *path = paper_picture(study->paper, chart_figures[figure].name);
  if (path) paper_drawn(study->paper, plot_charts(path, count, charts));
  return M2D_OK;
}

static m2d_status draw_views(struct study *study, size_t figure) {
  struct plot_panel panels[MAX_VIEWS] = {{.title = NULL}};
  m2d_status status = M2D_OK;
  int count = 0;
  for (int k = 0; k < MAX_VIEWS && view_figures[figure].views[k].title && !status; k++) {
    const struct view *view = &view_figures[figure].views[k];
    const struct history *h = NULL;
    status = study_history(study, view_figures[figure].example, view->run, &h);
    if (status || !h->shown) continue; // --level may leave out the coarse meshes
    panels[count] = (struct plot_panel){.title = view->title,
                                        .field = view->mesh_only ? NULL : h->shown,
                                        .label = "|u|",
                                        .hide_mesh = !view->mesh_only};
    status = m2d_field_get_mesh(h->shown, &panels[count++].mesh);
  }
  const char *path = paper_picture(study->paper, view_figures[figure].name);
  if (path && !status) paper_drawn(study->paper, plot_panels(path, count, panels));
  for (int k = 0; k < count; k++) m2d_mesh_destroy(&panels[k].mesh);
  return status;
}

m2d_status draw_figures(struct study *study) {
  if (!paper_plotting(study->paper)) return M2D_OK;
  for (size_t k = 0; k < sizeof chart_figures / sizeof *chart_figures; k++)
    PAPER_TRY(draw_charts(study, k));
  for (size_t k = 0; k < sizeof view_figures / sizeof *view_figures; k++)
    PAPER_TRY(draw_views(study, k));
  return M2D_OK;
}
