// Reading n and k from a CSV file: as refractiveindex.info exports it, with a block "wl,n" and a
// block "wl,k", or with the columns side by side; and as spreadsheets save either.
#include "core/host.h"
#include "core/text_file.h"
#include "problem/dispersion.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

enum { MOST_COLUMNS = 8 };
enum column { WAVELENGTH, INDEX, EXTINCTION, OTHER_COLUMN };

struct table_reader {
  struct arena *arena;
  const char *path;
  int32_t line;
  enum column columns[MOST_COLUMNS];
  double unit; // of the wavelengths, in micrometres
  struct measurements found[2];
};

// Where the decimal mark is a comma, spreadsheets part cells by semicolons or tabs.
static char separator_of(const char *line) {
  return (char)(strchr(line, ';')    ? ';'
                : strchr(line, '\t') ? '\t'
                : strchr(line, ',')  ? ','
                                     : ' ');
}

// Cuts a line into cells, without their quotes and outer spaces. Returns their number.
static int32_t split_cells(char *line, char *cells[MOST_COLUMNS]) {
  const char separator = separator_of(line);
  int32_t count = 0;
  for (bool more = true; more && count < MOST_COLUMNS; line++) {
    line += strspn(line, " ");
    char *end = cells[count++] = line;
    for (bool quoted = false; *line && (quoted || *line != separator); line++)
      if (*line == '"')
        quoted = !quoted;
      else
        *end++ = (char)tolower((unsigned char)*line);
    more = *line != '\0';
    while (end > cells[count - 1] && end[-1] == ' ') end--;
    *end = '\0';
  }
  return count;
}

static bool read_number(char *cell, double *value) {
  char *comma = strchr(cell, ','), *end = NULL;
  if (comma) *comma = '.';
  *value = strtod(cell, &end);
  return end > cell && !*end && isfinite(*value);
}

static enum column column_named(const char *name) {
  const bool symbol = name[0] && !isalpha((unsigned char)name[1]);
  if ((symbol && name[0] == 'k') || strstr(name, "extinction")) return EXTINCTION;
  if ((symbol && name[0] == 'n') || strstr(name, "index")) return INDEX;
  const bool length = !strncmp(name, "wl", 2) || strstr(name, "wavelength") ||
                      strstr(name, "lambda") || strstr(name, "\u03bb");
  return length ? WAVELENGTH : OTHER_COLUMN;
}

// A line that names no wavelength is a title, unless it names another first column.
static m2d_status read_heading(struct table_reader *r, int32_t count, char *const *cells) {
  const bool names_values = count > 1 && column_named(cells[1]) != OTHER_COLUMN;
  if (!names_values && count > 1 && *cells[1] && column_named(cells[0]) == WAVELENGTH)
    return FAIL(r->arena->context, M2D_ERROR_FILE,
                "'%s', line %d: the column '%.40s' is neither n nor k", r->path, r->line, cells[1]);
  if (!names_values && r->found[0].count + r->found[1].count == 0) return M2D_OK;
  if (!names_values || column_named(cells[0]) != WAVELENGTH)
    return FAIL(r->arena->context, M2D_ERROR_FILE,
                "'%s', line %d: '%.40s' is neither a number nor a heading such as wl,n,k", r->path,
                r->line, cells[0]);
  for (int32_t c = 0; c < MOST_COLUMNS; c++)
    r->columns[c] = c < count ? column_named(cells[c]) : OTHER_COLUMN;
  r->unit = strstr(cells[0], "nm") ? 1e-3 : 1;
  return M2D_OK;
}

static m2d_status read_row(struct table_reader *r, int32_t count, char *const *cells) {
  double wavelength = 0, value = 0;
  for (int32_t c = 0; c < count; c++) {
    if (!*cells[c] || r->columns[c] == OTHER_COLUMN) continue;
    if (!read_number(cells[c], &value))
      return FAIL(r->arena->context, M2D_ERROR_FILE, "'%s', line %d: '%.40s' is no number", r->path,
                  r->line, cells[c]);
    if (r->columns[c] == WAVELENGTH) wavelength = value * r->unit;
    if (!(wavelength > 0))
      return FAIL(r->arena->context, M2D_ERROR_FILE, "'%s', line %d has no positive wavelength",
                  r->path, r->line);
    if (r->columns[c] == WAVELENGTH) continue;
    struct measurements *m = &r->found[r->columns[c] == EXTINCTION];
    GROW(r->arena, m->rows, m->count);
    m->rows[m->count][0] = wavelength;
    m->rows[m->count++][1] = value;
  }
  return M2D_OK;
}

static m2d_status read_lines(struct table_reader *r, char *text) {
  while (*text) {
    char *line = text, *cells[MOST_COLUMNS];
    double first = 0;
    text += strcspn(text, "\r\n");
    const int32_t ending = !strncmp(text, "\r\n", 2) ? 2 : *text != '\0';
    *text = '\0';
    text += ending;
    r->line++;
    if (*line == '#') continue;
    const int32_t count = split_cells(line, cells);
    TRY(!*cells[0] || read_number(cells[0], &first) ? read_row(r, count, cells)
                                                    : read_heading(r, count, cells));
  }
  if (r->found[0].count > 0) return M2D_OK;
  return FAIL(r->arena->context, M2D_ERROR_FILE,
              "'%s' has no rows of a wavelength and a refractive index", r->path);
}

m2d_status m2d_dispersion_read_csv(m2d_context *context, const char *path, double micrometre,
                                   m2d_dispersion **dispersion) {
  HAND_OUT(context, dispersion);
  NOT_NULL(context, path);
  SCRATCH(scratch, context);
  struct table_reader r = {.arena = &scratch, .path = path, .unit = 1};
  struct text text;
  locale_t c_locale;
  char name[256];
  for (int32_t c = 0; c < MOST_COLUMNS; c++) r.columns[c] = (enum column)MIN_OF(c, OTHER_COLUMN);
  TRY(text_load(&scratch, path, 0, &text));
  TRY(c_locale_create(context, &c_locale));
  const locale_t host_locale = uselocale(c_locale);
  const m2d_status status = read_lines(&r, text.bytes);
  uselocale(host_locale);
  freelocale(c_locale);
  TRY(status);
  (void)snprintf(name, sizeof name, "'%.250s'", path);
  return dispersion_from_measurements(context, name, r.found[0], r.found[1], micrometre,
                                      dispersion);
}
