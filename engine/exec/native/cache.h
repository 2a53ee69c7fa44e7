/* Compiled code on disk, kept between processes. The cache is only ever a saving: whatever goes wrong with
 * it, the code is compiled again. */
#pragma once
#include "exec/native/files.h"

enum { MOST_CACHE_ENTRIES = 256, MOST_CACHE_BYTES = 32 << 20 };

/* OPIAL_CACHE, or "opial" in the user's cache folder. False unless it exists or `create` could make it, and
 * is this user's alone to write. */
bool cache_folder(Path *folder, bool create);
/* The key is all the text that decides the code. */
bool cache_fetch(const char *key, Bytes *code);
void cache_store(const char *key, Bytes code);
