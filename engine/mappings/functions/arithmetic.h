#pragma once
#include "mappings/mapping.h"

/* a + b, a - b, a * b or a / b, where one of them is a convex function. */
Value *function_arithmetic(Operation operation, Value *a, Value *b);
/* f + g, for two convex functions. */
Mapping *function_sum(const Mapping *f, const Mapping *g);
