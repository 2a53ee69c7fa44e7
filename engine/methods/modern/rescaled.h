#pragma once
#include "methods/method.h"

/* The method that `choose` gives for the problem; if its scales are uneven, for the problem in better units,
 * and inside `rescaled`. */
Method *rescaled_if_uneven(const Setting *setting, Method *(*choose)(const Setting *));
