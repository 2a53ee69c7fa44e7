#pragma once
#include "mappings/mapping.h"

/* The projection on the points that lie in all of a list of sets. An empty list gives the whole space. */
Mapping *set_intersection(const Table *sets);
