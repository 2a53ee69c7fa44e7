#include "io/mat/names.h"
#include "core/error.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char prefix[] = "x_x_";
enum { PREFIX_SIZE = sizeof prefix - 1, ESCAPE_SIZE = 5 };

static bool escape(char encoded[LONGEST_NAME + 1], const char *name) {
  size_t length =
      (size_t)snprintf(encoded, LONGEST_NAME + 1, "%s", isalpha((unsigned char)*name) ? "" : prefix);
  for (const unsigned char *c = (const unsigned char *)name; *c && length <= LONGEST_NAME; c++)
    length += (size_t)snprintf(encoded + length, LONGEST_NAME + 1 - length,
                               isalnum(*c) || *c == '_' ? "%c" : "_x%02X_", *c);
  return length <= LONGEST_NAME;
}

static bool is_escape(const char *text) {
  return strncmp(text, "_x", 2) == 0 && strspn(text + 2, "0123456789ABCDEF") == 2 && text[4] == '_';
}

void name_decode(char *name) {
  char decoded[LONGEST_NAME + 1], again[LONGEST_NAME + 1], *to = decoded;
  if (strlen(name) > LONGEST_NAME) return;
  for (const char *from = name + (strncmp(name, prefix, PREFIX_SIZE) == 0 ? PREFIX_SIZE : 0); *from;) {
    bool escaped = is_escape(from);
    *to++ = (char)(escaped ? strtol(from + 2, NULL, 16) : *from);
    from += escaped ? ESCAPE_SIZE : 1;
  }
  *to = 0;
  if (escape(again, decoded) && strcmp(again, name) == 0) memcpy(name, decoded, strlen(decoded) + 1);
}

bool name_encode(char encoded[LONGEST_NAME + 1], const char *name) {
  char decoded[LONGEST_NAME + 1];
  if (!escape(encoded, name)) return refuse("the name is longer than MATLAB's %d characters", LONGEST_NAME);
  name_decode(memcpy(decoded, encoded, strlen(encoded) + 1));
  return strcmp(decoded, name) == 0 || refuse("the name would load back as '%s'; choose another", decoded);
}

static bool starts_path(const char *name, const char *path, const char **rest) {
  size_t length = strlen(name);
  if (strncmp(name, path, length) != 0 || (path[length] && path[length] != '.')) return false;
  *rest = path[length] ? path + length + 1 : NULL;
  return true;
}

bool name_is_wanted(const char *name, const char *wanted, const char **rest) {
  char decoded[LONGEST_NAME + 1];
  *rest = NULL;
  if (!*name) return false;
  if (!wanted || starts_path(name, wanted, rest)) return true;
  if (strlen(name) > LONGEST_NAME) return false;
  name_decode(memcpy(decoded, name, strlen(name) + 1));
  return starts_path(decoded, wanted, rest);
}
