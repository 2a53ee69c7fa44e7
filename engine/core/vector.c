#include "core/vector.h"

#include <math.h>
#include <string.h>

static void destroy_vector(Value *value) {
  Vector *vector = (Vector *)value;
  release(vector->space);
  deallocate(vector->entries);
}

static void print_vector(const Value *value, Writer *writer) {
  enum { SHOWN_WHOLE = 10, SHOWN_AT_EACH_END = 3 };
  const Vector *vector = (const Vector *)value;
  size_t size = vector->space->size;
  for (size_t i = 0; i < size; i++) {
    if (size > SHOWN_WHOLE && i == SHOWN_AT_EACH_END) {
      write_text(writer, ", ...");
      i = size - SHOWN_AT_EACH_END;
    }
    double entry = vector->entries[i];
    write_text(writer, "%s%.8g", i ? ", " : "(", isnan(entry) ? fabs(entry) : entry);
  }
  write_text(writer, ")");
  if (size > SHOWN_WHOLE || vector->space->form > SPACE_EUCLIDEAN) {
    write_text(writer, " in ");
    print_value(vector->space, writer);
  }
}

Vector *vector_adopt(const Space *space, double *entries) {
  static const ValueClass vector_class = {OPIAL_VECTOR, "a vector", destroy_vector, print_vector, NULL};
  static const ValueClass array_class = {OPIAL_ARRAY, "an array", destroy_vector, print_vector, NULL};
  Vector *vector = NULL;
  if (space && entries)
    vector = value_new(space->form == SPACE_LOOSE ? &array_class : &vector_class, sizeof *vector);
  if (!vector) {
    deallocate(entries);
    return NULL;
  }
  vector->space = retain(space);
  vector->entries = entries;
  return vector;
}

Vector *vector_new(const Space *space) {
  return space ? vector_adopt(space, allocate_doubles(space->size)) : NULL;
}

Vector *array_new(size_t size) {
  Space *space = space_loose(size);
  Vector *array = vector_new(space);
  release(space);
  return array;
}

Vector *vector_filled(const Space *space, double value) {
  Vector *vector = vector_new(space);
  for (size_t i = 0; vector && i < space->size; i++) vector->entries[i] = value;
  return vector;
}

Vector *vector_copy(const Space *space, const double *entries) {
  Vector *vector = vector_new(space);
  if (vector) memcpy(vector->entries, entries, space->size * sizeof(double));
  return vector;
}

Vector *vector_in(const Vector *vector, const Space *space) {
  const Space *common = space_join(vector->space, space);
  if (!common) return NULL;
  return common == vector->space ? retain(vector) : vector_copy(common, vector->entries);
}

Vector *data_in(const Value *data, const Space *space) {
  return is_vector(data) ? vector_in((const Vector *)data, space)
                         : vector_filled(space, opial_as_number(data));
}

bool data_store(const Value *data, const Space *space, double *entries) {
  if (is_vector(data))
    return space_join(space_of(data), space) &&
           memcpy(entries, opial_entries(data), space->size * sizeof(double));
  if (!is_number(data) && !is_kind(data, OPIAL_BOOLEAN))
    return refuse("expected a vector, got %s", brief(data).text);
  double number = opial_as_number(data);
  for (size_t i = 0; i < space->size; i++) entries[i] = number;
  return true;
}

Value *settle(Value *value) {
  if (!is_kind(value, OPIAL_ARRAY)) return value;
  Vector *array = (Vector *)value, *vector;
  Space *space = space_settled(array->space);
  if (value->references == 1) {
    vector = vector_adopt(space, array->entries);
    array->entries = NULL;
  } else {
    vector = vector_copy(space, array->entries);
  }
  release(space);
  release(array);
  return (Value *)vector;
}

size_t first_not_finite(const double *entries, size_t size) {
  size_t index = 0;
  while (index < size && isfinite(entries[index])) index++;
  return index;
}

Value *opial_array(size_t size, const double *entries) {
  Space *space = space_loose(size);
  Vector *array = entries ? vector_copy(space, entries) : vector_filled(space, 0);
  release(space);
  return (Value *)array;
}

const double *opial_entries(const Value *vector) {
  return is_vector(vector) ? ((const Vector *)vector)->entries : NULL;
}

double *opial_edit_entries(Value **vector) {
  if (!vector || !*vector) return NULL;
  if (!is_vector(*vector)) return fail("expected a vector, got %s", brief(*vector).text);
  if ((*vector)->references > 1) {
    Vector *copy = vector_copy(space_of(*vector), opial_entries(*vector));
    if (!copy) return NULL;
    release(*vector);
    *vector = &copy->head;
  }
  return ((Vector *)*vector)->entries;
}

size_t opial_size(const Value *value) {
  if (is_vector(value)) return ((const Vector *)value)->space->size;
  if (is_kind(value, OPIAL_SPACE)) return ((const Space *)value)->size;
  return is_kind(value, OPIAL_TABLE) ? ((const Table *)value)->count : 0;
}
