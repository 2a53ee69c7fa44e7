#include "core/writer.h"
#include "core/memory.h"

#include <ctype.h>
#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void write_text(Writer *writer, const char *format, ...) {
  if (writer->full) return;
  va_list arguments;
  va_start(arguments, format);
  size_t added = (size_t)vsnprintf(NULL, 0, format, arguments);
  va_end(arguments);
  if (!reserve(&writer->text, &writer->capacity, writer->length + added + sizeof "...", 1)) {
    writer->full = writer->failed = true;
    return;
  }
  va_start(arguments, format);
  vsnprintf(writer->text + writer->length, added + 1, format, arguments);
  va_end(arguments);
  writer->length += added;
  if (writer->limit && writer->length > writer->limit) {
    size_t end = writer->limit;
    while (end > 0 && (writer->text[end] & 0xC0) == 0x80) end--; /* not inside a UTF-8 character */
    memcpy(writer->text + end, "...", sizeof "...");
    writer->length = end + 3;
    writer->full = true;
  }
}

opial_value *writer_finish(Writer *writer) {
  opial_value *text = writer->failed ? NULL : opial_text(writer->text ? writer->text : "");
  writer_free(writer);
  return text;
}

void writer_free(Writer *writer) {
  deallocate(writer->text);
  *writer = (Writer){0};
}

/* Edit distance, doubled so that a change of case can count as half an edit. */
static size_t edit_distance(const char *a, const char *b) {
  enum { LONGEST = 48 };
  size_t row[LONGEST + 1], columns = strnlen(b, LONGEST), rows = strnlen(a, LONGEST);
  for (size_t j = 0; j <= columns; j++) row[j] = 2 * j;
  for (size_t i = 0; i < rows; i++) {
    size_t diagonal = row[0];
    row[0] += 2;
    for (size_t j = 0; j < columns; j++) {
      bool same_letter = tolower((unsigned char)a[i]) == tolower((unsigned char)b[j]);
      size_t changed = diagonal + (a[i] == b[j] ? 0 : same_letter ? 1 : 3);
      size_t shifted = (row[j] < row[j + 1] ? row[j] : row[j + 1]) + 2;
      diagonal = row[j + 1];
      row[j + 1] = changed < shifted ? changed : shifted;
    }
  }
  return row[columns];
}

void spelling_offer(Spelling *spelling, const char *known) {
  size_t distance = edit_distance(spelling->given, known);
  size_t length = strlen(spelling->given);
  if (length >= 3 && distance > 4 && strncmp(spelling->given, known, length) == 0)
    distance = 4; /* cut short */
  if (!spelling->nearest || distance < spelling->distance) {
    spelling->nearest = known;
    spelling->distance = distance;
  }
}
