#include "io/text/lines.h"

#include <errno.h>

enum { REFILL_SIZE = 4 * RAW_SIZE };

/* Without a mark, the zero bytes of a first character from ASCII give a wide encoding away. */
static const char *wide_encoding(const unsigned char start[4]) {
  bool little = (start[0] == 0xFF && start[1] == 0xFE) || (start[0] && !start[1]);
  bool big = (start[0] == 0xFE && start[1] == 0xFF) || (!start[0] && start[1]);
  if (little) return start[2] || start[3] ? "UTF-16LE" : "UTF-32LE";
  return big ? "UTF-16BE" : !start[0] && !start[1] && start[3] ? "UTF-32BE" : NULL;
}

static bool decode_more(Lines *lines, size_t *added) {
  size_t count, room = REFILL_SIZE;
  if (!input_read_some(lines->input, lines->raw + lines->raw_size, RAW_SIZE - lines->raw_size, &count))
    return false;
  if (count == 0 && lines->raw_size > 0) return refuse("the %s text is truncated", lines->encoding);
  char *from = lines->raw, *to = lines->buffer + lines->end;
  lines->raw_size += count;
  if (iconv(lines->decoder, &from, &lines->raw_size, &to, &room) == (size_t)-1 && errno != EINVAL)
    return refuse("the file starts as %s text, but is damaged or is not text", lines->encoding);
  memmove(lines->raw, from, lines->raw_size);
  *added = REFILL_SIZE - room;
  lines->exhausted = count == 0;
  return true;
}

static bool refill(Lines *lines) {
  if (lines->start > 0) memmove(lines->buffer, lines->buffer + lines->start, lines->end - lines->start);
  lines->next -= lines->start;
  lines->end -= lines->start;
  lines->start = 0;
  size_t added = 0;
  lines->failed =
      !reserve(&lines->buffer, &lines->capacity, lines->end + REFILL_SIZE + 1, 1) ||
      !(lines->encoding ? decode_more(lines, &added)
                        : input_read_some(lines->input, lines->buffer + lines->end, REFILL_SIZE, &added));
  if (lines->failed) return false;
  if (!lines->encoding) lines->exhausted = added == 0;
  lines->buffer[lines->end += added] = 0;
  return true;
}

bool lines_rewind(Lines *lines) {
  lines->number = lines->start = lines->next = lines->end = lines->raw_size = 0;
  if (lines->failed || !input_rewind(lines->input) || !refill(lines)) return false;
  while (strncmp(lines->buffer + lines->next, "\xEF\xBB\xBF", 3) == 0) lines->next += 3;
  return true;
}

bool lines_open(Lines *lines, Input *input) {
  unsigned char start[4] = {1, 1, 1, 1};
  size_t count;
  *lines = (Lines){.input = input};
  if (!input_read_some(input, start, sizeof start, &count)) return false;
  const char *encoding = wide_encoding(start);
  if (encoding && (intptr_t)(lines->decoder = iconv_open("UTF-8", encoding)) == -1)
    return refuse("this system cannot convert text from %s", encoding);
  lines->encoding = encoding;
  return lines_rewind(lines);
}

void lines_close(Lines *lines) {
  if (lines->encoding) iconv_close(lines->decoder);
  deallocate(lines->buffer);
}

bool lines_extend(Lines *lines) {
  size_t length = 0;
  for (;;) {
    length += strcspn(lines->buffer + lines->next + length, "\r\n");
    /* One byte beyond the ending must be in sight, to tell CR from CRLF. */
    if (lines->next + length + 1 < lines->end || lines->exhausted) break;
    if (!refill(lines)) return false;
  }
  if (lines->next == lines->end) return false;
  const char *ending = lines->buffer + lines->next + length;
  bool is_last = lines->next + length == lines->end;
  lines->number++;
  if (!is_last && *ending == 0) {
    lines->failed = true;
    return refuse("line %zu has a zero byte, so the file is damaged or is not text", lines->number);
  }
  lines->next += length + (is_last ? 0 : ending[0] == '\r' && ending[1] == '\n' ? 2 : 1);
  /* DOS ended a file with Ctrl-Z. */
  lines->line = (Span){lines->buffer + lines->start, ending - (is_last && ending[-1] == 0x1A)};
  return true;
}

bool lines_next(Lines *lines) {
  lines->start = lines->next;
  return lines_extend(lines);
}
