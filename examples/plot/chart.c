// Charts as a gnuplot script.
#include "colour.h"
#include "gnuplot.h"
#include "output.h"

#include <errno.h>
#include <math.h>
#include <string.h>

enum { CHART_WIDTH = 640, CHART_HEIGHT = 520, MAX_CHARTS = 36 };

// The legend stands beside the chart, where it hides nothing.
enum { LEGEND_SAMPLE = 60, CHARACTER_WIDTH = 9, LEGEND_ROWS = 20 };

// The range of the points that can be drawn, x then y, and the last of them.
struct extent {
  int32_t count;
  double low[2], high[2], last[2];
};

static const struct extent EMPTY = {0, {INFINITY, INFINITY}, {-INFINITY, -INFINITY}, {0, 0}};

static bool is_drawable(const struct plot_chart *chart, double x, double y) {
  return isfinite(x) && isfinite(y) && (!chart->log_x || x > 0) && (!chart->log_y || y > 0);
}

static void extend(struct extent *extent, const struct plot_chart *chart,
                   const struct plot_series *series) {
  for (int32_t k = 0; k < series->count; k++) {
    const double point[2] = {series->x[k], series->y[k]};
    if (!is_drawable(chart, point[0], point[1])) continue;
    extent->count++;
    for (int32_t axis = 0; axis < 2; axis++) {
      extent->low[axis] = fmin(extent->low[axis], point[axis]);
      extent->high[axis] = fmax(extent->high[axis], point[axis]);
      extent->last[axis] = point[axis];
    }
  }
}

static struct extent extent_of(const struct plot_chart *chart) {
  struct extent extent = EMPTY;
  for (int32_t k = 0; k < chart->series_count; k++) extend(&extent, chart, &chart->series[k]);
  return extent;
}

static void write_points(FILE *script, const struct plot_chart *chart,
                         const struct plot_series *series) {
  bool after_point = false;
  for (int32_t k = 0; k < series->count; k++) {
    const bool drawable = is_drawable(chart, series->x[k], series->y[k]);
    if (drawable)
      fprintf(script, "%.17g %.17g\n", series->x[k], series->y[k]);
    else if (after_point)
      fputc('\n', script);
    after_point = drawable;
  }
  fputs("e\n", script);
}

// The line spans the later half of its series, and stays below all the points there.
static void write_slope(FILE *script, const struct plot_chart *chart,
                        const struct plot_slope *slope) {
  const struct plot_series *series = &chart->series[slope->series];
  struct extent extent = EMPTY;
  extend(&extent, chart, series);
  const double x[2] = {sqrt(extent.low[0]) * sqrt(extent.high[0]), extent.last[0]};
  double end = extent.last[1];
  for (int32_t k = 0; k < series->count; k++)
    if (is_drawable(chart, series->x[k], series->y[k]) && (series->x[k] >= x[0]) == (x[1] >= x[0]))
      end = fmin(end, series->y[k] * pow(x[1] / series->x[k], slope->exponent));
  const double y[2] = {0.6 * end * pow(x[0] / x[1], slope->exponent), 0.6 * end};
  write_points(script, chart, &(struct plot_series){.count = 2, .x = x, .y = y});
}

static void write_text(FILE *script, const char *setting, const char *text) {
  fprintf(script, "set %s ", setting);
  gnuplot_quote(script, text);
  fputc('\n', script);
}

static void write_axis(FILE *script, char name, bool logarithmic, double low, double high) {
  fprintf(script, "%s logscale %c\n", logarithmic ? "set" : "unset", name);
  fprintf(script, "set format %c '%s'\n", name,
          logarithmic && (low < 1e-3 || high > 1e4) ? "%.0e" : "%.10g");
  // gnuplot refuses a range of no width.
  const double pad = low == 0 ? 1 : 0.01 * fabs(low);
  if (high - low > 1e-9 * fabs(low))
    fprintf(script, "set %crange [*:*]\n", name);
  else
    fprintf(script, "set %crange [%.17g:%.17g]\n", name, low - pad, high + pad);
}

// The rim is drawn at the last tick, so that must lie beyond the curve.
static void write_polar_axes(FILE *script, double radius) {
  const double decade = radius > 0 ? pow(10, floor(log10(radius))) : 1;
  const double step = decade * (radius < 2 * decade ? 0.5 : radius < 4 * decade ? 1 : 2);
  fputs("set polar\nset angles degrees\nset size square\nset grid polar 30\nset border 0 polar\n"
        "unset xtics\nunset ytics\nset ttics 0,30\nset format r '%.3g'\n",
        script);
  fprintf(script, "set rtics %.17g\nset rrange [0:%.17g]\n", step,
          (1 + 1e-9) * step * (floor(radius / step) + 1));
}

static void write_styles(FILE *script, const struct plot_chart *chart) {
  static const char *const styles[] = {"linespoints", "lines", "points", "lines dashtype 2"};
  static const int markers[] = {7, 5, 9, 13, 11, 6, 4};
  for (int32_t k = 0; k < chart->series_count; k++) {
    const struct plot_series *series = &chart->series[k];
    fprintf(script, "%s '-' with %s linewidth 1.8 linecolor rgb '#%06X'", k ? "," : "plot",
            styles[series->style], colour_of_group(k));
    if (series->style == PLOT_LINE_AND_POINTS || series->style == PLOT_POINTS)
      fprintf(script, " pointtype %d pointsize 0.8", markers[k % 7]);
    fputs(" title ", script);
    gnuplot_quote(script, series->name);
  }
  for (int32_t k = 0; k < chart->slope_count; k++) {
    char name[32];
    snprintf(name, sizeof name, "slope %.3g", chart->slopes[k].exponent);
    fprintf(script, ", '-' with lines dashtype %d linewidth 1.3 linecolor rgb '#333333' title ",
            2 + k % 4);
    gnuplot_quote(script, chart->slopes[k].name ? chart->slopes[k].name : name);
  }
  fputc('\n', script);
}

static void write_chart(FILE *script, const struct plot_chart *chart) {
  const struct extent extent = extent_of(chart);
  write_text(script, "title", chart->title);
  write_text(script, "xlabel", chart->x_label);
  write_text(script, "ylabel", chart->y_label);
  if (chart->polar)
    write_polar_axes(script, extent.high[1]);
  else {
    write_axis(script, 'x', chart->log_x, extent.low[0], extent.high[0]);
    write_axis(script, 'y', chart->log_y, extent.low[1], extent.high[1]);
  }
  write_styles(script, chart);
  for (int32_t k = 0; k < chart->series_count; k++) write_points(script, chart, &chart->series[k]);
  for (int32_t k = 0; k < chart->slope_count; k++) write_slope(script, chart, &chart->slopes[k]);
}

static int32_t legend_width(const struct plot_chart *chart) {
  const int32_t lines = chart->series_count + chart->slope_count;
  size_t longest = strlen("slope -0.5");
  for (int32_t k = 0; k < lines; k++) {
    const char *name = k < chart->series_count ? chart->series[k].name
                                               : chart->slopes[k - chart->series_count].name;
    if (name && strlen(name) > longest) longest = strnlen(name, MAX_TEXT);
  }
  return (1 + lines / LEGEND_ROWS) * (LEGEND_SAMPLE + CHARACTER_WIDTH * (int32_t)longest);
}

static void write_page(FILE *script, bool svg, int32_t count, const struct plot_chart *charts) {
  const int32_t columns = (int32_t)ceil(sqrt(count)), rows = (count + columns - 1) / columns;
  int32_t width = 0;
  for (int32_t k = 0; k < count; k++)
    width = (int32_t)fmax(width, CHART_WIDTH + legend_width(&charts[k]));
  fprintf(script,
          "set encoding utf8\nset terminal %s size %d,%d noenhanced font 'sans,%d' background "
          "'white'\n",
          svg ? "svg" : "pngcairo", columns * width, rows * CHART_HEIGHT, svg ? 14 : 11);
  fputs("set grid linetype 1 linecolor rgb '#E0E0E0'\nset key rmargin top Left reverse\n", script);
  fprintf(script, "set multiplot layout %d,%d\n", rows, columns);
  for (int32_t k = 0; k < count; k++) write_chart(script, &charts[k]);
  fputs("unset multiplot\n", script);
}

static bool check_chart(const struct plot_chart *chart) {
  for (int32_t k = 0; k < chart->series_count; k++) {
    const struct plot_series *s = chart->series ? &chart->series[k] : NULL;
    if (!s || (s->count > 0 && (!s->x || !s->y)) || (unsigned)s->style > PLOT_DASHED)
      return plot_fail("series %d of a chart lacks its values or has no known style", k);
  }
  for (int32_t k = 0; k < chart->slope_count; k++)
    if (!chart->slopes || chart->slopes[k].series < 0 ||
        chart->slopes[k].series >= chart->series_count || !chart->log_x || !chart->log_y)
      return plot_fail("a reference slope needs a series and two logarithmic axes");
  return extent_of(chart).count > 0 || plot_fail("a chart has no point that can be drawn");
}

bool plot_charts(const char *path, int32_t count, const struct plot_chart *charts) {
  if (!plot_check_request(path, count, charts)) return false;
  if (count > MAX_CHARTS)
    return plot_fail("a picture has at most %d charts, not %d", MAX_CHARTS, count);
  for (int32_t k = 0; k < count; k++)
    if (!check_chart(&charts[k])) return false;
  FILE *script = tmpfile();
  if (!script) return plot_fail("cannot write a temporary file: %s", strerror(errno));
  write_page(script, plot_is_svg(path), count, charts);
  const bool saved = gnuplot_run(script, path);
  (void)fclose(script);
  return saved;
}
