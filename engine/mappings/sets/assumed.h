#pragma once
#include "mappings/mapping.h"

extern const MappingClass subgradient_projection_class;

/* Any mapping is taken at the user's word to be a projection, unless it is one of the common ways to mean a
 * set and not get one. Those would give wrong answers, so this gives false, with an error. */
bool may_be_projection(const Mapping *mapping);
