#include "mesh/gmsh/script.h"

#include "core/context.h"
#include "mesh/gmsh/file.h"

#include <ctype.h>
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { MAX_INCLUDES = 1000, MAX_DEPTH = 16 };

struct survey {
  struct session *session;
  struct script_traits *traits;
  int32_t include_count;
};

// A word (with dots, as in an option's name), a string with its quotes, or one other character.
struct token {
  const char *start, *end;
};

static const char *after(const char *at, const char *mark) {
  const char *found = strstr(at, mark);
  return found ? found + strlen(mark) : at + strlen(at);
}

static bool in_word(char c) { return isalnum((unsigned char)c) || c == '_' || c == '.'; }

// Empty at the end of the text.
static struct token next_token(const char *at) {
  for (;;) {
    at += strspn(at, " \t\r\n\f");
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*')) break;
    at = after(at + 2, at[1] == '/' ? "\n" : "*/");
  }
  if (*at == '"' || *at == '\'') return (struct token){at, after(at + 1, (char[]){*at, '\0'})};
  const char *end = at + (*at != '\0');
  while (in_word(*at) && in_word(*end)) end++;
  return (struct token){at, end};
}

static bool starts_with(struct token token, const char *text) {
  return strncmp(token.start, text, strlen(text)) == 0;
}

static bool is(struct token token, const char *word) {
  return (size_t)(token.end - token.start) == strlen(word) && starts_with(token, word);
}

static int32_t nesting(struct token token) {
  return (strchr("([{", *token.start) != NULL) - (strchr(")]}", *token.start) != NULL);
}

// Whether what follows the word Point is "(tag) = {x, y, z, size}".
static bool point_has_size(const char *at) {
  int32_t depth = 0, commas = 0;
  if (*next_token(at).start != '(') return false;
  for (struct token t = next_token(at); *t.start && *t.start != ';'; t = next_token(t.end)) {
    depth += nesting(t);
    commas += depth == 1 && *t.start == ',';
  }
  return commas == 3;
}

static void note_traits(struct token previous, struct token token, struct script_traits *traits) {
  static const char *const sizes[] = {"MeshSize", "Mesh.MeshSize", "Mesh.CharacteristicLength",
                                      "Mesh.Minimum"};
  traits->structured |=
      is(token, "Transfinite") || is(token, "Layers") || is(token, "BoundaryLayer");
  traits->sizes |= traits->structured || is(token, "Characteristic") || is(token, "Background") ||
                   is(token, "Mesh") ||
                   (is(token, "Point") && !is(previous, "Physical") && point_has_size(token.end));
  for (int32_t k = 0; k < COUNT_OF(sizes); k++) traits->sizes |= starts_with(token, sizes[k]);
  traits->periodic |= is(token, "Periodic");
}

static m2d_status keep_option(struct session *session, struct token token) {
  static const char *const categories[] = {"General.", "Geometry.",       "Mesh.", "Solver.",
                                           "View.",    "PostProcessing.", "Print."};
  char name[128];
  for (int32_t k = 0; k < COUNT_OF(categories); k++) {
    if (!starts_with(token, categories[k])) continue;
    (void)snprintf(name, sizeof name, "%.*s", (int)(token.end - token.start), token.start);
    return session_keep_option(session, name);
  }
  return M2D_OK;
}

static int folder_length(const char *path) {
  const char *slash = strrchr(path, '/');
  return slash ? (int)(slash + 1 - path) : 0;
}

static bool is_string(struct token token) {
  return *token.start == '"' && token.end - token.start >= 2;
}

// What stands in a copy for a word that would make Gmsh exit, print or hide errors, or else NULL.
static const char *substitute(struct token token) {
  // On the line of an Include, Abort would make Gmsh close a file twice.
  if (is(token, "Exit")) return "\nAbort";
  const bool reporting = is(token, "General.AbortOnError") || is(token, "General.Terminal") ||
                         is(token, "General.Verbosity");
  return reporting && *next_token(token.end).start == '=' ? "maxwell2d_unused" : NULL;
}

// Gmsh stops after the first statement of a last line that has no line break. This tells whether a
// word follows one.
static bool loses_statements(const char *text) {
  const char *line = strrchr(text, '\n');
  bool ended = false;
  int32_t depth = 0;
  for (struct token t = next_token(text); *t.start; t = next_token(t.end)) {
    depth += nesting(t);
    if (line && t.start < line) continue;
    if (ended && depth == 0 && in_word(*t.start)) return true;
    ended |= is(t, ";") || is(t, "If") || is(t, "ElseIf") || is(t, "Else") || is(t, "For");
  }
  return false;
}

struct findings {
  bool exits, needs_copy;
};

static m2d_status survey_file(struct survey *survey, const char *path, int32_t depth);

static m2d_status survey_text(struct survey *survey, const char *path, const char *text,
                              int32_t depth, struct findings *found) {
  struct token previous = {text, text};
  for (struct token t = next_token(text); *t.start; previous = t, t = next_token(t.end)) {
    note_traits(previous, t, survey->traits);
    TRY(keep_option(survey->session, t));
    found->exits |= is(t, "Exit") || is(t, "General.AbortOnError");
    found->needs_copy |= substitute(t) != NULL;
    // Gmsh skips to these words only if a line break follows.
    found->needs_copy |=
        (is(t, "EndIf") || is(t, "EndFor") || is(t, "Return")) && !strchr(t.end, '\n');
    if (!is_string(t)) continue;
    const bool script = t.end - t.start >= 6 && !strncmp(t.end - 5, ".geo", 4);
    if (!is(previous, "Include") && !(is(previous, "Merge") && script)) continue;
    char included[PATH_MAX];
    (void)snprintf(included, sizeof included, "%.*s%.*s",
                   t.start[1] == '/' ? 0 : folder_length(path), path, (int)(t.end - t.start - 2),
                   t.start + 1);
    TRY(survey_file(survey, included, depth + 1));
  }
  return M2D_OK;
}

// A missing file is for Gmsh to report, if the script gets that far.
static m2d_status survey_file(struct survey *survey, const char *path, int32_t depth) {
  if (depth > MAX_DEPTH || ++survey->include_count > MAX_INCLUDES || access(path, R_OK) != 0)
    return M2D_OK;
  SCRATCH(scratch, survey->session->arena.context);
  struct text text;
  struct findings found = {0};
  TRY(text_load(&scratch, path, 0, &text));
  TRY(survey_text(survey, path, text.bytes, depth, &found));
  if (loses_statements(text.bytes))
    return FAIL(scratch.context, M2D_ERROR_FILE,
                "Gmsh would ignore part of the last line of the included script '%s'; end that "
                "line with a line break",
                path);
  if (!found.exits) return M2D_OK;
  return FAIL(scratch.context, M2D_ERROR_FILE,
              "the included script '%s' has Exit or General.AbortOnError, which could end the "
              "program; remove it",
              path);
}

// The copy lies in no folder, so it names files by their full path.
static void write_copy(const char *path, const char *text, FILE *stream) {
  char folder[PATH_MAX] = "";
  if (*path != '/' && !getcwd(folder, sizeof folder)) *folder = '\0';
  bool names_file = false;
  for (struct token t = next_token(text); *t.start; text = t.end, t = next_token(t.end)) {
    (void)fwrite(text, 1, (size_t)(t.start - text), stream);
    const bool here = is(t, "CurrentDirectory") || is(t, "CurrentDir");
    if (here) (void)fprintf(stream, "\"%s/%.*s\"", folder, folder_length(path), path);
    if (substitute(t)) (void)fputs(substitute(t), stream);
    if (here || substitute(t)) continue;
    if (names_file && is_string(t) && t.start[1] != '/') {
      (void)fprintf(stream, "\"%s/%.*s", folder, folder_length(path), path);
      t.start++;
    }
    (void)fwrite(t.start, 1, (size_t)(t.end - t.start), stream);
    names_file = is(t, "Include") || is(t, "Merge") || is(t, "Save") || is(t, "ShapeFromFile") ||
                 (names_file && is(t, "("));
  }
  (void)fputc('\n', stream);
}

m2d_status script_run(struct session *session, const char *path, struct script_traits *traits) {
  SCRATCH(scratch, session->arena.context);
  PRIVATE_FILE(copy);
  struct survey survey = {session, traits, 0};
  struct text text;
  char line[PATH_MAX];
  struct findings found = {0};
  TRY(text_load(&scratch, path, 0, &text));
  if (*next_token(text.bytes).start == '$' || (int64_t)strlen(text.bytes) != text.size)
    return FAIL(scratch.context, M2D_ERROR_FILE,
                "'%s' is not a Gmsh script; if it is a mesh, read it as an MSH file", path);
  for (char *c = strchr(text.bytes, '\r'); c; c = strchr(c + 1, '\r')) {
    if (c[1] == '\n') continue;
    *c = '\n'; // a bare carriage return would not end a comment
    text.recoded = true;
  }
  TRY(survey_text(&survey, path, text.bytes, 0, &found));
  (void)snprintf(line, sizeof line, "%s.opt", path); // which Gmsh runs after the script
  TRY(survey_file(&survey, line, 1));
  if (text.recoded || found.needs_copy || loses_statements(text.bytes)) {
    TRY(private_open(scratch.context, &copy));
    write_copy(path, text.bytes, copy.stream);
    TRY(private_flush(scratch.context, &copy));
  }
  gmsh.Open(copy.stream ? copy.path : path, &session->error);
  const int error = session->error;
  TRY(session_silence(session));
  (void)snprintf(line, sizeof line, "Gmsh cannot run '%s'", path);
  TRY(session_check_log(session, M2D_ERROR_FILE, line));
  FROM_GMSH char *unlogged = NULL; // an included script can turn the log off
  TRY(GMSH(session, LoggerGetLastError, &unlogged));
  return error || *unlogged ? FAIL(scratch.context, M2D_ERROR_FILE, "%s: %s", line, unlogged)
                            : M2D_OK;
}
