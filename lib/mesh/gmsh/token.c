#include "mesh/gmsh/token.h"

#include <ctype.h>
#include <string.h>

static const char *after(const char *at, const char *mark) {
  const char *found = strstr(at, mark);
  return found ? found + strlen(mark) : at + strlen(at);
}

static bool in_word(char c) { return isalnum((unsigned char)c) || c == '_' || c == '.'; }

struct token next_token(const char *at) {
  for (;;) {
    at += strspn(at, " \t\r\n\f");
    if (at[0] != '/' || (at[1] != '/' && at[1] != '*')) break;
    at = after(at + 2, at[1] == '/' ? "\n" : "*/");
  }
  if (*at == '"' || *at == '\'')
    return (struct token){.start = at, .end = after(at + 1, (char[]){*at, '\0'})};
  const char *end = at + (*at != '\0');
  while (in_word(*at) && in_word(*end)) end++;
  return (struct token){.start = at, .end = end};
}

bool token_starts_with(struct token token, const char *text) {
  return strncmp(token.start, text, strlen(text)) == 0;
}

bool token_is(struct token token, const char *words) {
  const size_t length = strcspn(words, "|");
  if ((size_t)(token.end - token.start) == length && !strncmp(token.start, words, length))
    return true;
  return words[length] && token_is(token, words + length + 1);
}

bool token_is_word(struct token token) { return in_word(*token.start); }

bool token_is_string(struct token token) {
  return *token.start == '"' && token.end - token.start >= 2;
}

int32_t token_nesting(struct token token) {
  return (strchr("([{", *token.start) != NULL) - (strchr(")]}", *token.start) != NULL);
}
