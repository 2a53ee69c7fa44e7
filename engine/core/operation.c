#include "core/operation.h"

#define AS_ROW(name, operands, symbol, meaning) {(operands), (symbol)},
static const struct {
  int operands;
  const char *symbol;
} operations[] = {ENTRYWISE_OPERATIONS(AS_ROW)};

int operation_operands(Operation operation) {
  return operations[operation].operands;
}

const char *operation_symbol(Operation operation) {
  return operations[operation].symbol;
}
