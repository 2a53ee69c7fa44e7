/* MATLAB takes only letters, digits and _ in a name, and a letter first. Any other byte is written as _xHH_,
 * and x_x_ goes before a name that starts with no letter. */
#pragma once
#include <stdbool.h>

enum { LONGEST_NAME = 63 };

/* Refuses a name that is too long, or that would not decode to itself. */
bool name_encode(char encoded[LONGEST_NAME + 1], const char *name);
/* Decodes in place what name_encode could have written, and leaves any other name alone. */
void name_decode(char *name);
/* Whether a variable's name, as it is in the file, is the wanted one or the start of a path such as
 * "Problem.A". NULL wants all. `rest` gets what follows the dot, or NULL. */
bool name_is_wanted(const char *name, const char *wanted, const char **rest);
