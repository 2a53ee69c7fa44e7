/* Seeded graphs with every kind of node, and the check of a program against its naive twin. */
#pragma once
#include "core/random.h"
#include "exec/program.h"

/* Fills in ordinary numbers; if `wild`, at times also zeros, NaNs, infinities or scales of 1e+-200. */
void fill_randomly(Random *random, size_t size, double *entries, bool wild);
/* About `per_row` entries in each row, or a dense matrix for 0. */
Matrix *random_matrix(Random *random, size_t rows, size_t columns, size_t per_row);

/* The same bits, except that all NaNs are alike. */
bool same_bits(size_t size, const double *a, const double *b);

/* Fails the test unless both give the same bits, steps, counts, warnings and callbacks, over several runs
 * between which states and inputs change. Gives the program's explanation, for the caller to release. */
Value *check_against_twin(Graph *graph, ProgramGoals goals, uint64_t seed);
/* The same for a random graph over vectors of about this size. */
Value *check_random_graph(uint64_t seed, size_t size, size_t operations);
