/* The list of all entries. */
#pragma once
#include "core/entry.h"

const Entry *catalogue_find(const char *name);
/* Offers what follows `prefix` and one separator in each name that starts so. */
void catalogue_offer_members(Spelling *spelling, const char *prefix);
/* Checks the items and makes the entry's value. */
Value *entry_call(const Entry *entry, const Table *items);
