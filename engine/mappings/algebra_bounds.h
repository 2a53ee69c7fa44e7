/* How bounds pass through the algebra: the `bounds` hooks of its classes. */
#pragma once
#include "mappings/mapping.h"

bool bound_identity(const Mapping *self, Effort effort, Bounds *bounds);
/* A multiple, quotient, sum or difference. */
bool bound_combination(const Mapping *self, Effort effort, Bounds *bounds);
bool bound_shifted(const Mapping *self, Effort effort, Bounds *bounds);
bool bound_composition(const Mapping *self, Effort effort, Bounds *bounds);
bool bound_adjoint(const Mapping *self, Effort effort, Bounds *bounds);

/* Whether the bounds of a linear mapping of the algebra follow from those of one part, with little lost. */
bool follows_from_one_part(const Mapping *linear);
