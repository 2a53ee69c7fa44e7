/* From the numbers in a file to the vector or linear mapping that op.load gives. */
#pragma once
#include "core/matrix.h"
#include "io/input.h"

#define HOST_IS_BIG_ENDIAN (__BYTE_ORDER__ == __ORDER_BIG_ENDIAN__)

/* How a file stores one number. */
typedef struct Element {
  char kind; /* 'f'loat, signed 'i'nteger, 'u'nsigned or 'b'oolean */
  unsigned char size;
  bool swapped;
} Element;

static inline bool refuse_complex(void) {
  return refuse("it holds complex numbers, and only real ones can be loaded");
}

bool element_is_known(Element element);
bool read_elements(Input *input, Element element, double *numbers, size_t count);
/* A dense array whose entries come row by row, or column by column. */
Value *read_array(Input *input, Element element, size_t rows, size_t columns, bool by_columns);

/* Whether a matrix may have this shape and number of stored entries. Ask before allocating it. */
bool shape_allowed(double rows, double columns, double stored);
/* A single row or column becomes a vector, and any other matrix a mapping. Consumes the matrix. */
Value *loaded_matrix(Matrix *matrix);

/* Entries of a sparse matrix in any order, with indices from 0. */
typedef struct Triplets {
  int32_t *row, *column;
  double *values;
  size_t count;
} Triplets;

bool triplets_reserve(Triplets *triplets, size_t most);
/* Frees the triplets, and gives their loaded_matrix if they are complete. */
Value *triplets_finish(Triplets *triplets, size_t rows, size_t columns, bool complete);

/* to[j * to_stride + i] = from[i * columns + j] */
void transpose(double *to, size_t to_stride, const double *from, size_t rows, size_t columns);
