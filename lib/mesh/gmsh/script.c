#include "mesh/gmsh/script.h"

#include "mesh/gmsh/file.h"
#include "mesh/gmsh/parameters.h"
#include <limits.h>
#include <string.h>
#include <unistd.h>

enum { MAX_INCLUDES = 1000, MAX_DEPTH = 16 }; // end the survey of scripts that include themselves

struct script_survey {
  struct session *session;
  struct script_traits *traits;
  struct parameters parameters;
  int32_t include_count;
  const struct novelty *novelty; // a command that this Gmsh lacks, or NULL
};

// Commands that came after Gmsh 4.8, with the minor version that brought each.
static const struct novelty {
  const char *word;
  int32_t minor;
} novelties[] = {{"TransformMesh", 9}, {"HealShapes", 10}};

// Whether what follows the word Point is "(tag) = {x, y, z, size}".
static bool point_has_size(const char *at) {
  int32_t depth = 0, commas = 0;
  if (*next_token(at).start != '(') return false;
  for (struct token t = next_token(at); *t.start && *t.start != ';'; t = next_token(t.end)) {
    depth += token_nesting(t);
    commas += depth == 1 && *t.start == ',';
  }
  return commas == 3;
}

static void note_traits(struct token previous, struct token token, struct script_traits *traits) {
  static const char *const sizes[] = {"MeshSize", "Mesh.MeshSize", "Mesh.CharacteristicLength",
                                      "Mesh.Minimum"};
  traits->structured |= token_is(token, "Transfinite|Layers|BoundaryLayer");
  traits->sizes |=
      traits->structured || token_is(token, "Characteristic|Background|Mesh") ||
      (token_is(token, "Point") && !token_is(previous, "Physical") && point_has_size(token.end));
  for (int32_t k = 0; k < COUNT_OF(sizes); k++) traits->sizes |= token_starts_with(token, sizes[k]);
  traits->extruded |= token_is(token, "Layers");
  traits->periodic |= token_is(token, "Periodic");
}

static m2d_status keep_option(struct session *session, struct token token) {
  static const char *const categories[] = {"General.", "Geometry.",       "Mesh.", "Solver.",
                                           "View.",    "PostProcessing.", "Print."};
  char name[128];
  for (int32_t k = 0; k < COUNT_OF(categories); k++) {
    if (!token_starts_with(token, categories[k])) continue;
    (void)snprintf(name, sizeof name, "%.*s", (int)(token.end - token.start), token.start);
    return session_keep_option(session, name);
  }
  return M2D_OK;
}

// What stands in a copy for a word that would make Gmsh exit, print or hide errors, or else NULL.
static const char *substitute(struct token token) {
  // On the line of an Include, Abort would make Gmsh close a file twice.
  if (token_is(token, "Exit")) return "\nAbort";
  const bool reporting = token_is(token, "General.AbortOnError|General.Terminal|General.Verbosity");
  return reporting && *next_token(token.end).start == '=' ? "maxwell2d_unused" : NULL;
}

// Gmsh stops after the first statement of a last line that has no line break. This tells whether a
// word follows one.
static bool loses_statements(const char *text) {
  const char *line = strrchr(text, '\n');
  bool ended = false;
  int32_t depth = 0;
  for (struct token t = next_token(text); *t.start; t = next_token(t.end)) {
    depth += token_nesting(t);
    if (line && t.start < line) continue;
    if (ended && depth == 0 && token_is_word(t)) return true;
    ended |= token_is(t, ";|If|ElseIf|Else|For");
  }
  return false;
}

struct findings {
  bool exits, needs_copy;
};

static m2d_status survey_file(struct script_survey *survey, const char *path, int32_t depth);

static m2d_status survey_text(struct script_survey *survey, const char *path, const char *text,
                              int32_t depth, struct findings *found) {
  struct token previous = {.start = text, .end = text};
  for (struct token t = next_token(text); *t.start; previous = t, t = next_token(t.end)) {
    note_traits(previous, t, survey->traits);
    parameters_watch(&survey->parameters, previous, t);
    for (const struct novelty *n = novelties; n < novelties + COUNT_OF(novelties); n++)
      if (!SDK_SINCE(4, n->minor) && token_is(t, n->word)) survey->novelty = n;
    TRY(keep_option(survey->session, t));
    found->exits |= token_is(t, "Exit|General.AbortOnError");
    found->needs_copy |= substitute(t) != NULL;
    // Gmsh skips to these words only if a line break follows.
    found->needs_copy |= token_is(t, "EndIf|EndFor|Return") && !strchr(t.end, '\n');
    if (!token_is_string(t)) continue;
    const bool script = t.end - t.start >= 6 && !strncmp(t.end - 5, ".geo", 4);
    if (!token_is(previous, "Include") && !(token_is(previous, "Merge") && script)) continue;
    char included[PATH_MAX];
    (void)snprintf(included, sizeof included, "%.*s%.*s",
                   t.start[1] == '/' ? 0 : folder_length(path), path, (int)(t.end - t.start - 2),
                   t.start + 1);
    TRY(survey_file(survey, included, depth + 1));
  }
  return M2D_OK;
}

// A missing file is for Gmsh to report, if the script gets that far.
static m2d_status survey_file(struct script_survey *survey, const char *path, int32_t depth) {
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
    const bool here = token_is(t, "CurrentDirectory|CurrentDir");
    if (here) (void)fprintf(stream, "\"%s/%.*s\"", folder, folder_length(path), path);
    if (substitute(t)) (void)fputs(substitute(t), stream);
    if (here || substitute(t)) continue;
    if (names_file && token_is_string(t) && t.start[1] != '/') {
      (void)fprintf(stream, "\"%s/%.*s", folder, folder_length(path), path);
      t.start++;
    }
    (void)fwrite(t.start, 1, (size_t)(t.end - t.start), stream);
    names_file =
        token_is(t, "Include|Merge|Save|ShapeFromFile") || (names_file && token_is(t, "("));
  }
  (void)fputc('\n', stream);
}

// Gmsh reports a command of a later version as a plain syntax error, so the survey names it.
static m2d_status check_outcome(const struct script_survey *survey, const char *path, bool failed) {
  struct session *session = survey->session;
  char cause[MESSAGE_SIZE];
  FROM_GMSH char *unlogged = NULL; // an included script can turn the log off
  session_read_error(session, cause);
  if (!*cause) TRY(GMSH(session, LoggerGetLastError, &unlogged));
  if (!*cause && !*unlogged && !failed) return M2D_OK;
  if (survey->novelty)
    return FAIL(session->arena.context, M2D_ERROR_FILE,
                "'%s' needs a newer Gmsh: %s came with version 4.%d, and this is %s", path,
                survey->novelty->word, survey->novelty->minor, GMSH_API_VERSION);
  return FAIL(session->arena.context, M2D_ERROR_FILE, "Gmsh cannot run '%s': %s%s", path,
              *cause ? cause : unlogged, session_hint(cause));
}

// Opening a file clears the variables, and also runs the file of options beside it.
static m2d_status execute(const struct script_survey *survey, const char *path,
                          const char *options) {
  struct session *session = survey->session;
  if (survey->parameters.source->parameter_count == 0) {
    gmsh.Open(path, &session->error);
    return M2D_OK;
  }
  TRY(parameters_set(&survey->parameters, session));
  gmsh.Merge(path, &session->error);
  if (!session->error && access(options, R_OK) == 0) gmsh.Merge(options, &session->error);
  return M2D_OK;
}

m2d_status script_run(struct session *session, const struct source *source,
                      struct script_traits *traits) {
  SCRATCH(scratch, session->arena.context);
  PRIVATE_FILE(copy);
  const char *path = source->path;
  struct script_survey survey = {.session = session, .traits = traits};
  struct text text;
  char options[PATH_MAX];
  struct findings found = {0};
  TRY(parameters_init(&survey.parameters, &scratch, source));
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
  (void)snprintf(options, sizeof options, "%s.opt", path); // which Gmsh runs after the script
  TRY(survey_file(&survey, options, 1));
  if (text.recoded || found.needs_copy || loses_statements(text.bytes)) {
    TRY(private_open(scratch.context, &copy));
    write_copy(path, text.bytes, copy.stream);
    TRY(private_flush(scratch.context, &copy));
  }
  TRY(execute(&survey, copy.stream ? copy.path : path, options));
  const bool failed = session->error;
  TRY(session_silence(session));
  TRY(check_outcome(&survey, path, failed));
  return parameters_confirm(&survey.parameters, session);
}
