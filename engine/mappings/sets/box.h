#pragma once
#include "mappings/mapping.h"

/* Its parts are the two bounds, and either may be NULL. */
extern const MappingClass box_class;
enum { BOX_LO, BOX_HI };

/* False, with an error, if no number lies between two bounds. They are numbers, vectors of one size, traced
 * or NULL. */
bool bounds_leave_room(const Value *lo, const Value *hi);
