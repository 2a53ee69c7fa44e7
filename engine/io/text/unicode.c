#include "io/text/unicode.h"

#include <iconv.h>

size_t character_size(Span text) {
  static const uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  unsigned char lead = (unsigned char)*text.at;
  if (lead < 0x80) return 1;
  size_t size = lead < 0xC0 ? 0 : lead < 0xE0 ? 2 : lead < 0xF0 ? 3 : lead < 0xF8 ? 4 : 0;
  if (size == 0 || size > span_size(text)) return 0;
  uint32_t code = lead & (0x7FU >> size);
  for (size_t i = 1; i < size; i++) {
    if ((text.at[i] & 0xC0) != 0x80) return 0;
    code = code << 6 | (text.at[i] & 0x3F);
  }
  return code >= least[size] && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF) ? size : 0;
}

void copy_as_utf8(char *copy, Span text) {
  while (text.at < text.end) {
    size_t size = character_size(text);
    if (size == 0) {
      unsigned char byte = (unsigned char)*text.at++;
      *copy++ = (char)(0xC0 | byte >> 6);
      *copy++ = (char)(0x80 | (byte & 0x3F));
    }
    for (; size > 0; size--) *copy++ = *text.at++;
  }
  *copy = 0;
}

Brief excerpt(Span text) {
  enum { SHOWN = 48 };
  Brief result;
  Span start = {text.at, span_size(text) > SHOWN ? text.at + SHOWN : text.end};
  for (int back = 0; back < 3 && start.end < text.end && (*start.end & 0xC0) == 0x80; back++) start.end--;
  copy_as_utf8(result.text, start);
  for (unsigned char *c = (unsigned char *)result.text; *c; c++) {
    if (c[0] == 0xC2 && c[1] < 0xA0) c[0] = c[1] = '?'; /* a terminal would obey these controls too */
    if (*c < ' ' || *c == 0x7F) *c = *c == '\t' ? ' ' : '?';
  }
  if (start.end < text.end) memcpy(strchr(result.text, 0), "...", sizeof "...");
  return result;
}

char *recode(Span text, const char *from, const char *to, size_t *size) {
  iconv_t converter = iconv_open(to, from);
  if ((intptr_t)converter == -1) return fail("this system cannot convert text from %s to %s", from, to);
  size_t left = span_size(text), room = 4 * left;
  char *source = (char *)text.at, *result = allocate(room + 1, 1), *next = result;
  bool ok = result && (iconv(converter, &source, &left, &next, &room) != (size_t)-1 ||
                       refuse("the text is not valid %s", from));
  iconv_close(converter);
  *size = 4 * span_size(text) - room;
  if (ok) return result;
  deallocate(result);
  return NULL;
}
