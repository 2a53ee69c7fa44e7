/* Doubles as text, exactly. */
#pragma once
#include "io/text/span.h"

/* Steps over the number that starts the text, with this decimal mark, and rounds it correctly. It takes
 * Fortran's exponent D, Inf and NaN. False if there is no number, or one too large for a double. */
bool take_number(Span *text, char mark, double *value);

enum { NUMBER_SIZE = 32 };

/* Writes text that reads back as the same bits, and gives its length. It needs the C locale. */
size_t format_number(char text[NUMBER_SIZE], double value);
