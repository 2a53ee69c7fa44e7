/* A piece of text that need not end in a zero byte. */
#pragma once
#include <stdbool.h>
#include <string.h>
#include <strings.h>

typedef struct Span {
  const char *at, *end;
} Span;

static inline Span span_of(const char *text) {
  return (Span){text, text + strlen(text)};
}
static inline size_t span_size(Span span) {
  return (size_t)(span.end - span.at);
}
static inline bool span_has(Span span, char c) {
  return memchr(span.at, c, span_size(span));
}

/* These three ignore case. The last steps over the word if it is there. */
static inline bool span_starts(Span span, const char *word) {
  return span_size(span) >= strlen(word) && strncasecmp(span.at, word, strlen(word)) == 0;
}
static inline bool span_is(Span span, const char *word) {
  return span_size(span) == strlen(word) && span_starts(span, word);
}
static inline bool span_take(Span *span, const char *word) {
  if (!span_starts(*span, word)) return false;
  span->at += strlen(word);
  return true;
}

static inline bool is_digit(char c) {
  return c >= '0' && c <= '9';
}
static inline bool is_blank(char c) {
  return c == ' ' || c == '\t';
}
static inline void skip_blanks(Span *span) {
  while (span->at < span->end && is_blank(*span->at)) span->at++;
}
