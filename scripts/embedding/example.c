/* Finds x in the box [0, 1]^3 with <F(x), y - x> >= 0 for every y in the box, where F is written in C. */
#include <opial/opial.h>
#include <stdio.h>

enum { SIZE = 3 };

/* F(x) = x^3 + x - b, entry by entry. The context is b. */
static opial_value *cubic(void *context, opial_purpose purpose, const opial_value *arguments) {
  (void)purpose; /* a mapping given like this is only ever run */
  const double *b = context, *x = opial_entries(opial_item(arguments, 0, NULL));
  double y[SIZE];
  for (int i = 0; i < SIZE; i++) y[i] = x[i] * x[i] * x[i] + x[i] - b[i];
  return opial_array(SIZE, y);
}

int main(void) {
  double b[SIZE] = {-1, 0.625, 5};
  opial_value *F = opial_callback(cubic, b, NULL);
  opial_value *C = opial_call("sets.box", opial_list(2, opial_number(0), opial_number(1)));
  opial_value *problem = opial_call("problems.variational_inequality", opial_record("F", F, "C", C, NULL));
  opial_value *method = opial_call("methods.extragradient", opial_record("lambda", opial_number(0.2), NULL));
  opial_value *result = opial_call(
      "solve", opial_record("problem", problem, "method", method, "start", opial_array(SIZE, NULL), NULL));
  if (!result) { /* a failure in any call above arrives here */
    fprintf(stderr, "%s\n", opial_error_message());
    return 1;
  }
  const double *x = opial_entries(opial_get(result, "x"));
  printf("%s: x = (%.4f, %.4f, %.4f)\n", opial_as_text(opial_get(result, "status")), x[0], x[1], x[2]);
  opial_release(result);
  return 0;
}
