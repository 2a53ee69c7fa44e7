/* Text from files, whose encoding may be anything. */
#pragma once
#include "core/value.h"
#include "io/text/span.h"

/* The size of the UTF-8 character that starts the text, or 0 if it is not one. */
size_t character_size(Span text);
/* Writes the text as UTF-8, taking any byte that is not UTF-8 as Latin-1. `copy` needs twice the size of the
 * text, and one byte more. */
void copy_as_utf8(char *copy, Span text);
/* The start of the text, made safe to print in a message. */
Brief excerpt(Span text);
/* The text in another encoding, with a zero byte after it. The caller deallocates it. */
char *recode(Span text, const char *from, const char *to, size_t *size);
