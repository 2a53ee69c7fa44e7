/* Any set, cut by one slab or ball. */
#pragma once
#include "mappings/mapping.h"

bool can_cut(const Mapping *set);
/* The intersection of the two. A NULL set gives NULL. */
Mapping *set_cut(const Mapping *set, const Mapping *by);
