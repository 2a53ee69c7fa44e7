#include "catalogue/catalogue.h"

#include <ctype.h>
#include <pthread.h>
#include <string.h>

#define FAMILY(name, topic) extern const Entry name##_entries[];
#include "catalogue/families.def"
#undef FAMILY

typedef struct Listed {
  const Entry *entry;
  const char *topic;
} Listed;

#define FAMILY(name, topic) {name##_entries, (topic)},
static const Listed families[] = {
#include "catalogue/families.def"
    {0}};

#define FOR_EACH_ENTRY(family, item)                                                                         \
  for (const Listed *(family) = families; (family)->entry; (family)++)                                       \
    for (const Entry *(item) = (family)->entry; (item)->name; (item)++)

enum { SLOTS = 1024 }; /* several times the number of entries */
static Listed by_name[SLOTS];

static Listed *slot_for(const char *name) {
  size_t at = 0;
  for (const char *c = name; *c; c++) at = at * 31 + (unsigned char)*c;
  while (by_name[at % SLOTS].entry && strcmp(by_name[at % SLOTS].entry->name, name) != 0) at++;
  return &by_name[at % SLOTS];
}

static void index_names(void) {
  FOR_EACH_ENTRY(family, entry) {
    *slot_for(entry->name) = (Listed){entry, family->topic};
  }
}

static const Listed *look_up(const char *name) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  pthread_once(&once, index_names);
  return slot_for(name);
}

const Entry *catalogue_find(const char *name) {
  return look_up(name)->entry;
}

void catalogue_offer_members(Spelling *spelling, const char *prefix) {
  size_t length = strlen(prefix);
  FOR_EACH_ENTRY(family, entry) {
    if (strncmp(entry->name, prefix, length) == 0 && ispunct((unsigned char)entry->name[length]))
      spelling_offer(spelling, entry->name + length + 1);
  }
}

static void *fail_no_entry(const char *name) {
  Spelling spelling = {.given = name};
  FOR_EACH_ENTRY(family, entry) {
    spelling_offer(&spelling, entry->name);
  }
  return fail_unknown("name", &spelling);
}

Value *entry_call(const Entry *entry, const Table *items) {
  Arguments arguments;
  Value *result = arguments_bind(&arguments, entry, items) ? entry->make(&arguments) : NULL;
  arguments_release(&arguments);
  if (!result && isalpha((unsigned char)entry->name[0])) error_prefix("%s", entry->name);
  return result;
}

Value *opial_call(const char *name, Value *arguments) {
  if (!arguments) return NULL;
  const Entry *entry = name ? catalogue_find(name) : NULL;
  Value *result = NULL;
  if (!entry)
    fail_no_entry(name ? name : "");
  else if (!is_kind(arguments, OPIAL_TABLE))
    error_set(OPIAL_INVALID, "opial_call: expected a table of arguments, got %s", brief(arguments).text);
  else
    result = entry_call(entry, (const Table *)arguments);
  release(arguments);
  return result;
}

static Value *optional_text(const char *text) {
  return text ? opial_text(text) : opial_nothing();
}

static Value *describe_parameters(const Entry *entry) {
  Table *list = table_new();
  bool ok = list;
  for (size_t i = 0; ok && entry->parameters && entry->parameters[i].name; i++) {
    const Parameter *parameter = &entry->parameters[i];
    ok = table_put(list, NULL,
                   opial_record("name", opial_text(parameter->name), "expected",
                                opial_text(parameter->takes->expected), "type",
                                opial_text(parameter->takes->type), "default",
                                optional_text(parameter->fallback), "about", optional_text(parameter->about),
                                "positional", opial_boolean(i < entry->positional), "repeats",
                                opial_boolean(parameter->repeats), NULL));
  }
  return table_finish(list, ok);
}

static Value *list_names(void) {
  Table *names = table_new();
  bool ok = names;
  FOR_EACH_ENTRY(family, entry) {
    ok = ok && table_put(names, NULL, opial_text(entry->name));
  }
  return table_finish(names, ok);
}

Value *opial_describe(const char *name) {
  if (!name) return list_names();
  const Listed *listed = look_up(name);
  const Entry *entry = listed->entry;
  if (!entry) return fail_no_entry(name);
  return opial_record("name", opial_text(name), "topic", opial_text(listed->topic), "summary",
                      optional_text(entry->summary), "formula", optional_text(entry->formula), "conditions",
                      optional_text(entry->conditions), "source", optional_text(entry->source), "returns",
                      optional_text(entry->returns), "constant", opial_boolean(entry->is_constant),
                      "parameters", describe_parameters(entry), NULL);
}
