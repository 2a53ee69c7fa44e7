#pragma once
#include "problems/problem.h"

/* G(x) = J(Psi1, mu1)(I - mu1 phi1) J(Psi2, mu2)(I - mu2 phi2) x, whose fixed points solve the two
 * equilibria. */
Node *equilibrium_mapping(const Table *fields, Node *x);
/* x - G(x), as a gap whose context is the fields. */
Node *equilibrium_gap(const void *fields, Node *x);
