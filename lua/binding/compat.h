/* The Lua C API, as version 5.4 has it. */
#pragma once
#include <lauxlib.h>
#include <lua.h>
