/* Reading one kind of problem as another, so that a method serves every problem that contains its own. */
#include "problems/problem.h"

#include <string.h>

typedef struct View {
  const char *from, *to;
  const char *names[6][2]; /* the other kind's name for a field, and this kind's */
} View;

static const View views[] = {
    {"variational_inequality", "inclusion", {{"E", "C"}, {"f", "F"}}},
    {"inclusion", "variational_inequality", {{"C", "E"}, {"F", "f"}}},
    {"variational_inequality", "equilibrium_system", {{"C", "C"}, {"F", "F"}}},
    {"equilibrium_system", "variational_inequality", {{"C", "C"}, {"F", "F"}}},
    {"fixed_point", "hierarchical", {{"T", "T"}}},
    {"hierarchical", "fixed_point", {{"T", "T"}}},
    {"hierarchical", "split_inclusion", {{"S", "S"}, {"T", "T"}}},
    {"split_inclusion", "hierarchical", {{"S", "S"}, {"T", "T"}}},
    {"split_feasibility", "split_fixed_point", {{"A", "A"}, {"C", "C"}, {"Q", "Q"}, {"T", "C"}, {"S", "Q"}}},
    {"split_fixed_point", "split_feasibility", {{"A", "A"}, {"C", "C"}, {"Q", "Q"}}},
    {"split_feasibility", "split_inclusion", {{"A", "A"}, {"E", "C"}, {"G", "Q"}}},
};

static bool is_named(const char *name, const char *kind, size_t length) {
  return strlen(name) == length && strncmp(name, kind, length) == 0;
}

static bool suits(const View *view, const Setting *setting) {
  const Mapping *resolved = field(setting->fields, "E");
  return strcmp(view->from, "inclusion") != 0 ||
         (field(setting->fields, "f") && (!resolved || resolved->is.set));
}

bool setting_view(const Setting *setting, const char *kind, size_t length, Table **view) {
  const char *own = short_name(setting->problem->entry);
  *view = is_named(own, kind, length) ? retain(setting->fields) : NULL;
  for (const View *v = views; !*view && v < views + sizeof views / sizeof *views; v++) {
    if (strcmp(v->from, own) != 0 || !is_named(v->to, kind, length) || !suits(v, setting)) continue;
    Table *renamed = table_new();
    bool ok = renamed;
    for (size_t i = 0; ok && v->names[i][0]; i++)
      if (table_get(setting->fields, v->names[i][1]))
        ok = table_put(renamed, v->names[i][0], retain(table_get(setting->fields, v->names[i][1])));
    if (!(*view = (Table *)table_finish(renamed, ok))) return false;
  }
  return true;
}
