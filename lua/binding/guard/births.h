/* Which Lua objects were made since a given moment. A formula may change what it made itself and nothing
 * else, and the allocator sees every table, upvalue and coroutine being made, whoever makes it. */
#pragma once
#include <lua.h>
#include <stdbool.h>
#include <stdint.h>

typedef struct Births {
  lua_Alloc allocator; /* the one that does the work */
  void *allocator_context;
  struct Birth *slots;
  size_t capacity, count;
  uint64_t clock; /* goes up with each birth */
} Births;

/* Records the allocations of this Lua state until births_stop. */
void births_start(Births *births, lua_State *L);
void births_stop(Births *births, lua_State *L);
/* The record that is running for this state, or NULL. */
Births *births_of(lua_State *L);

/* Whether a live object was made after the clock showed `moment`. */
bool born_since(const Births *births, const void *object, uint64_t moment);
