/* The samples behind a result's rate, which are all that a plot has of a run that recorded nothing. */
#include "solve/run.h"

static Value *make_samples(const Arguments *arguments) {
  if (arguments->values[0]->type != &checkpoint_class) return fail("expected the state of a run");
  const Samples *samples = &((const Checkpoint *)arguments->values[0])->samples;
  if (samples->count == 0) return opial_nothing();
  return opial_record("steps", opial_array(samples->count, samples->steps), "values",
                      opial_array(samples->count, samples->values), NULL);
}

const Entry samples_entries[] = {
    {.name = "_samples",
     .positional = 1,
     .parameters = PARAMETERS(REQUIRED("state", takes_any, NULL)),
     .make = make_samples},
    {0},
};
