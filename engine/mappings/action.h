/* A mapping, or its adjoint, made ready to run on many vectors outside a solve. */
#pragma once
#include "exec/program.h"
#include "mappings/mapping.h"

typedef struct Action {
  const Space *from, *to;
  double *argument; /* the caller writes it before each run */
  Graph *graph;
  Program *program;
  Node *result;
} Action;

/* The argument lies in `space`. Close the action whether or not this succeeds. */
bool action_open(Action *action, const Mapping *mapping, const Space *space, bool adjoint);
/* The result, good until the next run. It is NULL, with an error, if the mapping failed or fell short. */
const double *action_run(Action *action);
/* A zeroed action may be closed too. */
void action_close(Action *action);

/* The mapping's domain, narrowed by `offered`. Either may be NULL; if both are, it fails. Borrowed. */
const Space *domain_for(const Mapping *mapping, const Space *offered);
/* False, with an error, if the mapping depends on op.n or on a traced value. */
bool is_settled(const Mapping *mapping);
