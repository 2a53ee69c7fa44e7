/* Freed blocks stay on record, which does no harm: a block that ever held the address of an object that is
 * alive now was allocated no later than that object. */
#include "births.h"

#include <string.h>

typedef struct Birth {
  uintptr_t block;
  size_t size;
  uint64_t moment;
} Birth;

static Birth *slot_of(const Births *births, uintptr_t block) {
  size_t mask = births->capacity - 1, i = (size_t)((uint64_t)block * 0x9E3779B97F4A7C15U >> 32) & mask;
  while (births->slots[i].block && births->slots[i].block != block) i = (i + 1) & mask;
  return &births->slots[i];
}

static void free_slots(const Births *births) {
  if (births->slots)
    births->allocator(births->allocator_context, births->slots, births->capacity * sizeof(Birth), 0);
}

static bool grow(Births *births) {
  Births old = *births;
  size_t capacity = old.capacity ? 4 * old.capacity : 256;
  Birth *slots = old.allocator(old.allocator_context, NULL, 0, capacity * sizeof(Birth));
  if (!slots) return false;
  births->slots = memset(slots, 0, capacity * sizeof(Birth));
  births->capacity = capacity;
  for (size_t i = 0; i < old.capacity; i++)
    if (old.slots[i].block) *slot_of(births, old.slots[i].block) = old.slots[i];
  free_slots(&old);
  return true;
}

static bool births_add(Births *births, const void *block, size_t size) {
  if (2 * births->count >= births->capacity && !grow(births)) return false;
  Birth *slot = slot_of(births, (uintptr_t)block);
  if (!slot->block) births->count++;
  *slot = (Birth){(uintptr_t)block, size, ++births->clock};
  return true;
}

bool born_since(const Births *births, const void *object, uint64_t moment) {
  /* Lua's address for a userdata or a thread lies a little way into its block. */
  enum { LONGEST_HEADER = 128, ALIGNMENT = 8 };
  for (size_t offset = 0; births->count > 0 && offset <= LONGEST_HEADER; offset += ALIGNMENT) {
    const Birth *slot = slot_of(births, (uintptr_t)object - offset);
    if (slot->size > offset && slot->moment > moment) return true;
  }
  return false;
}

static void *allocate_and_record(void *context, void *old, size_t old_size, size_t size) {
  Births *births = context;
  void *block = births->allocator(births->allocator_context, old, old_size, size);
  if (old || !block || births_add(births, block, size)) return block;
  return births->allocator(births->allocator_context, block, size, 0);
}

void births_start(Births *births, lua_State *L) {
  *births = (Births){0};
  births->allocator = lua_getallocf(L, &births->allocator_context);
  lua_setallocf(L, allocate_and_record, births);
}

void births_stop(Births *births, lua_State *L) {
  lua_setallocf(L, births->allocator, births->allocator_context);
  free_slots(births);
}

Births *births_of(lua_State *L) {
  void *context = NULL;
  return lua_getallocf(L, &context) == allocate_and_record ? context : NULL;
}
