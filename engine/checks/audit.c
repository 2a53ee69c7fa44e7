#include "checks/auditor.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

void describe(Detail *detail, const char *format, ...) {
  size_t used = strlen(detail->text);
  va_list arguments;
  va_start(arguments, format);
  vsnprintf(detail->text + used, sizeof detail->text - used, format, arguments);
  va_end(arguments);
}

const Setup *audit_setup(const Audit *audit) {
  return audit->setup;
}

bool audit_add_row(Table *rows, const char *name, Standing standing, const char *detail) {
  static const char *const statuses[] = {[HOLDS] = "holds", [UNDECIDED] = "unknown", [FAILS] = "fails"};
  return table_put(rows, NULL,
                   opial_record("name", opial_text(name), "status", opial_text(statuses[standing]), "detail",
                                opial_text(detail), NULL));
}

bool audit_row(Audit *audit, const char *name, Standing standing, const char *detail) {
  if (audit->rows) return audit_add_row(audit->rows, name, standing, detail);
  return standing != FAILS ||
         table_note(audit->setup->warnings, "%s is outside its theorem, which needs %s: %s",
                    opial_as_text(audit->setup->method->name), name, detail);
}

static bool skip_prefix(Words *words, const char *prefix) {
  int length = (int)strlen(prefix);
  if (words->length < length || strncmp(words->start, prefix, (size_t)length) != 0) return false;
  *words = (Words){words->start + length, words->length - length};
  return true;
}

static bool judge_line(Audit *audit, Words *line, Standing *standing, Detail *detail) {
  if (skip_prefix(line, "assumed: ")) {
    *standing = UNDECIDED;
    if (audit->rows) describe(detail, "this cannot be decided before a run");
    return true;
  }
  int length = (int)strcspn(line->start, " \n");
  Words property = {line->start + length, line->length - length};
  if (length >= LONGEST_NAME || !skip_prefix(&property, " is "))
    return judge_claim(audit, *line, standing, detail);
  char name[LONGEST_NAME] = {0};
  memcpy(name, line->start, (size_t)length);
  return judge_property(audit, name, property, standing, detail);
}

bool audit_that(Audit *audit, const char *lines) {
  while (lines && *lines) {
    Words line = {lines, (int)strcspn(lines, "\n")};
    lines += line.length + (lines[line.length] == '\n');
    Standing standing;
    Detail detail, name;
    detail.text[0] = name.text[0] = 0;
    if (!judge_line(audit, &line, &standing, &detail)) return false;
    if (!is_wanted(audit, standing)) continue;
    describe(&name, "%.*s", line.length, line.start);
    if (!audit_row(audit, name.text, standing, detail.text)) return false;
  }
  return true;
}

bool audit_conditions(Audit *audit) {
  return audit_that(audit, audit->setup->method->entry->conditions);
}

static bool run_audit(const Setup *setup, Effort effort, Table *rows) {
  Audit *audit = allocate(1, sizeof *audit);
  if (!audit) return false;
  audit->effort = effort;
  audit->rows = rows;
  bool ok = true;
  for (; ok && setup; setup = setup->wrapped) {
    bool (*check)(Audit *) = method_type(setup->method)->check;
    audit->setup = setup;
    ok = check ? check(audit)
               : audit_row(audit, "a theorem covers the method", UNDECIDED,
                           "Opial has no theorem for this method, so there are no hypotheses to check");
  }
  terms_free(&audit->terms);
  deallocate(audit);
  return ok;
}

Table *audit_fully(const Setup *setup) {
  Table *rows = table_new();
  return (Table *)table_finish(rows, rows && run_audit(setup, EFFORT_FULL, rows));
}

bool audit_cheaply(const Setup *setup) {
  return (!method_type(setup->method)->check && !setup->wrapped) || run_audit(setup, EFFORT_CHEAP, NULL);
}
