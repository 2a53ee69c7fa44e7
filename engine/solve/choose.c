#include "solve/run.h"

Method *choose_method(const Setting *setting) {
  return fail("give a method for this %s problem", short_name(setting->problem->entry));
}
