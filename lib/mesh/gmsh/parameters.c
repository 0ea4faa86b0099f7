#include "mesh/gmsh/parameters.h"

#include "mesh/gmsh/file.h"

#include <string.h>

#define LETTERS "abcdefghijklmnopqrstuvwxyzABCDEFGHIJKLMNOPQRSTUVWXYZ_"

// Names are written into a script, so nothing else may pass for one.
static bool is_variable(const char *name) {
  return strspn(name, LETTERS) > 0 && !name[strspn(name, LETTERS "0123456789")];
}

m2d_status parameters_init(struct parameters *p, struct arena *arena, const struct source *source) {
  *p = (struct parameters){.source = source};
  NEW(arena, p->uses, source->parameter_count);
  for (int32_t k = 0; k < source->parameter_count; k++)
    REQUIRE(arena->context, is_variable(source->names[k]),
            "'%.100s' cannot be a variable of a script: those are made of letters, digits and "
            "underscores",
            source->names[k]);
  return M2D_OK;
}

static bool is_assigned(struct token name) {
  const struct token next = next_token(name.end);
  return *next.start == '=' && *next.end != '=';
}

static bool statement_reads(const char *at, const char *name) {
  for (struct token t = next_token(at); *t.start && *t.start != ';'; t = next_token(t.end))
    if (token_is(t, name)) return true;
  return false;
}

// In a script, w~{1} stands for w_1.
static bool may_spell(struct token token, const char *name) {
  const size_t length = (size_t)(token.end - token.start);
  return !strncmp(token.start, name, length) && name[length] == '_' &&
         *next_token(token.end).start == '~';
}

static void list_declared(struct parameters *p, struct token name) {
  char item[64];
  (void)snprintf(item, sizeof item, "%.*s", (int)(name.end - name.start), name.start);
  list_append(p->declared, sizeof p->declared, item);
}

void parameters_watch(struct parameters *p, struct token previous, struct token token) {
  p->depth += token_nesting(token);
  if (p->depth == 0) p->declares = token_is(token, "DefineConstant");
  p->hides_names |= token_is(token, "StringToName|S2N") ||
                    (token_is(previous, "Include") && !token_is_string(token));
  if (!token_is_word(token)) return;
  if (p->declares && p->depth == 1 && is_assigned(token)) {
    list_declared(p, token);
    return;
  }
  for (int32_t k = 0; k < p->source->parameter_count; k++) {
    const char *name = p->source->names[k];
    if (p->uses[k] != USE_NONE || !(token_is(token, name) || may_spell(token, name))) continue;
    p->uses[k] = is_assigned(token) && !statement_reads(token.end, name) ? USE_ASSIGNS : USE_READS;
  }
}

m2d_status parameters_set(const struct parameters *p, struct session *session) {
  m2d_context *context = session->arena.context;
  const struct source *s = p->source;
  PRIVATE_FILE(prelude);
  TRY(private_open(context, &prelude));
  for (int32_t k = 0; k < s->parameter_count; k++) {
    if (p->uses[k] == USE_NONE && !p->hides_names)
      return FAIL(context, M2D_ERROR_NOT_FOUND,
                  "'%s' makes no use of '%.100s'; the variables in its DefineConstant: %s", s->path,
                  s->names[k], *p->declared ? p->declared : "none");
    (void)fprintf(prelude.stream, "%s = %.17g;\n", s->names[k], s->values[k]);
  }
  TRY(private_flush(context, &prelude));
  TRY(GMSH(session, Open, prelude.path));
  return session_check_log(session, M2D_ERROR_ARGUMENT, "a name is a word of Gmsh's language");
}

static bool is_given_again(const struct source *s, int32_t k) {
  for (int32_t later = k + 1; later < s->parameter_count; later++)
    if (!strcmp(s->names[later], s->names[k])) return true;
  return false;
}

// An assignment may lie in a branch that did not run, so the variable itself is asked.
m2d_status parameters_confirm(const struct parameters *p, struct session *session) {
  m2d_context *context = session->arena.context;
  const struct source *s = p->source;
  for (int32_t k = 0; k < s->parameter_count; k++) {
    if (p->uses[k] != USE_ASSIGNS || is_given_again(s, k)) continue;
    PRIVATE_FILE(check);
    TRY(private_open(context, &check));
    (void)fprintf(
        check.stream,
        "If (%s != %.17g)\nError(\"give %s its default in DefineConstant[...]\");\nEndIf\n",
        s->names[k], s->values[k], s->names[k]);
    TRY(private_flush(context, &check));
    gmsh.Merge(check.path, &session->error);
    TRY(session_check_log(session, M2D_ERROR_NOT_FOUND,
                          "the script overwrites a number that it was given"));
  }
  return M2D_OK;
}
