/* Mappings made from mappings. Each of these passes a NULL argument on, and consumes none. */
#pragma once
#include "mappings/mapping.h"

/* Their parts are: none; the factor and T; T and the divisor; S and T (twice); T and the shift; the outer
 * and the inner mapping; T. */
extern const MappingClass identity_class, multiple_class, quotient_class, sum_class, difference_class,
    shifted_class, composition_class, adjoint_class;

Mapping *mapping_identity(void);
/* The factor and the shift are numbers, vectors or formulas. */
Mapping *mapping_multiple(const Value *factor, const Mapping *mapping);
Mapping *mapping_shifted(const Mapping *mapping, const Value *shift);
Mapping *mapping_sum(const Mapping *a, const Mapping *b);
Mapping *mapping_difference(const Mapping *a, const Mapping *b);
Mapping *mapping_composed(const Mapping *outer, const Mapping *first);
Mapping *mapping_adjoint(const Mapping *mapping);
/* factor * I */
Mapping *scaled_identity(double factor);

/* A mapping that the user gave as a set, marked as one. */
Mapping *as_set(const Mapping *projection);
Mapping *whole_space(void);

/* a + b, a - b, a * b or a / b, where one of them is a mapping. */
Value *mapping_arithmetic(Operation operation, Value *a, Value *b);

/* A mapping that behaves as `mapping` does and counts its uses. Only a linear one uses `adjoint_counter`. */
Mapping *mapping_counted(const Mapping *mapping, Counter *counter, Counter *adjoint_counter);
/* A piece of a counted mapping, whose uses count as that mapping's. */
Mapping *counted_like(const Mapping *counted, const Mapping *piece);
/* The mapping inside a counted one, or the mapping itself: for looking at its structure. Borrowed. */
const Mapping *uncounted(const Mapping *mapping);
/* Counts one use that was made outside any graph. */
void count_use(const Mapping *mapping);
