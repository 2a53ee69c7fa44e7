/* What `record` keeps. A long run is thinned, so that its memory stays bounded. */
#include "solve/run.h"

#include <string.h>

enum { MOST_ROWS = 1 << 17, MOST_BYTES = 256 << 20, FEWEST_ROWS = 8 };

struct History {
  Value head;
  Table *sources; /* by label: the name to record, or a formula, mapping or callback */
  struct Column {
    double *numbers;
    size_t capacity;
    Table *vectors; /* in place of numbers */
  } * columns;
  Value *start; /* kept in the plane only, where a plot of the path begins with it */
  size_t rows, vector_bytes;
  int64_t stride, every;
};

static void destroy_history(Value *value) {
  History *history = (History *)value;
  for (size_t i = 0; history->columns && i < history->sources->count; i++) {
    deallocate(history->columns[i].numbers);
    release(history->columns[i].vectors);
  }
  deallocate(history->columns);
  release(history->sources);
  release(history->start);
}

static bool add_name(Table *sources, const char *name) {
  return table_put(sources, name, opial_text(name));
}

static bool add_source(Table *sources, const char *label, const Value *source) {
  if (is_kind(source, OPIAL_TEXT) && !label) return add_name(sources, opial_as_text(source));
  if (!is_kind(source, OPIAL_TEXT) && !is_kind(source, OPIAL_CALLBACK) && !is_mapping(source) &&
      !is_formula(source))
    return refuse("'record': expected a name, a mapping, a schedule or a function of the state, got %s",
                  brief(source).text);
  if (!label) return refuse("'record': a formula needs a label, as in { size = op.map(op.norm) }");
  if (table_get(sources, label)) return refuse("'record': the label '%s' is taken", label);
  return table_put(sources, label, retain(source));
}

static bool list_sources(Table *sources, const Run *run) {
  const Value *record = run->options.record;
  bool ok = add_name(sources, "iterations") && add_name(sources, "n") && add_name(sources, "time") &&
            add_name(sources, "evaluations");
  if (is_kind(record, OPIAL_BOOLEAN))
    return ok && add_name(sources, "residual") && add_name(sources, "step") &&
           (!table_get(run->setting->fields, "solution") || add_name(sources, "error"));
  if (is_kind(record, OPIAL_TEXT)) return ok && add_source(sources, NULL, record);
  for (size_t i = 0; ok && i < opial_size(record); i++)
    ok = add_source(sources, ((const Table *)record)->items[i].name, opial_item(record, i, NULL));
  return ok;
}

static bool continue_from(History *history, const History *earlier) {
  if (!earlier || earlier->sources->count != history->sources->count) return true;
  for (size_t i = 0; i < history->sources->count; i++)
    if (strcmp(earlier->sources->items[i].name, history->sources->items[i].name) != 0) return true;
  for (size_t i = 0; earlier->rows && i < history->sources->count; i++) {
    const struct Column *from = &earlier->columns[i];
    struct Column *to = &history->columns[i];
    if (from->vectors ? !(to->vectors = table_copy(from->vectors))
                      : !reserve(&to->numbers, &to->capacity, earlier->rows, sizeof(double)))
      return false;
    if (!from->vectors) memcpy(to->numbers, from->numbers, earlier->rows * sizeof(double));
  }
  history->start = retain(earlier->start);
  history->rows = earlier->rows;
  history->vector_bytes = earlier->vector_bytes;
  if (earlier->every == history->every) history->stride = earlier->stride;
  return true;
}

static bool keep_start(History *history, const Run *run) {
  const Space *space = run->setting->sides[SIDE_X];
  if (history->start || history->rows > 0 || space->size != 2 || !table_get(history->sources, "x"))
    return true;
  return (history->start = value_from(space, run_iterate(run)));
}

Value *history_start(const History *history) {
  return history && history->start ? retain(history->start) : opial_nothing();
}

History *history_new(const Run *run, const History *earlier) {
  static const ValueClass type = {.kind = OPIAL_OPAQUE, .noun = "a history", .destroy = destroy_history};
  History *history = value_new(&type, sizeof *history);
  if (!history) return NULL;
  history->stride = history->every = run->options.every;
  if ((history->sources = table_new()) && list_sources(history->sources, run) &&
      (history->columns = allocate(history->sources->count, sizeof *history->columns)) &&
      continue_from(history, earlier) && keep_start(history, run))
    return history;
  release(history);
  return NULL;
}

int64_t history_stride(const History *history) {
  return history->stride;
}

static Value *state_item(Run *run, const char *name) {
  Value *whole_state = run_state(run);
  Value *value = whole_state && name[0] != '_' ? retain(opial_get(whole_state, name)) : NULL;
  Table *residuals = whole_state && !value && run_judge(run) ? verdict_table(&run->verdict) : NULL;
  if (residuals && !(value = retain(table_get(residuals, name)))) {
    Spelling spelling = {.given = name};
    spelling_offer(&spelling, "residual");
    spelling_offer(&spelling, "error");
    spelling_offer_all(&spelling, (const Table *)whole_state);
    spelling_offer_all(&spelling, residuals);
    fail_unknown("name", &spelling);
  }
  release(residuals);
  release(whole_state);
  return value;
}

static Value *named_value(Run *run, const char *name) {
  double error;
  if (strcmp(name, "iterations") == 0) return opial_integer(run->iterations);
  if (strcmp(name, "n") == 0) return opial_number(run->options.first_n + (double)run->iterations);
  if (strcmp(name, "time") == 0) return opial_number(run_seconds(run));
  if (strcmp(name, "evaluations") == 0) return opial_integer(run_evaluations(run) - run->monitoring);
  if (strcmp(name, "step") == 0) return opial_number(run->step);
  if (strcmp(name, "residual") == 0) return run_judge(run) ? opial_number(run->verdict.worst) : NULL;
  if (strcmp(name, "error") != 0) return state_item(run, name);
  if (!table_get(run->setting->fields, "solution")) return fail("\"error\" needs the problem's 'solution'");
  return run_error(run, &error) ? opial_number(error) : NULL;
}

static Value *source_value(Run *run, const Value *source) {
  if (is_kind(source, OPIAL_TEXT)) return named_value(run, opial_as_text(source));
  if (is_kind(source, OPIAL_CALLBACK))
    return callback_result(source, OPIAL_RUN, opial_list(1, run_state(run)));
  Value *argument_value = is_formula(source) ? named_value(run, "n") : state_item(run, "x");
  Value *value = !argument_value      ? NULL
                 : is_formula(source) ? schedule_at(source, argument_value)
                                      : mapping_call((const Mapping *)source, argument_value);
  release(argument_value);
  return value;
}

/* Writes the cell of the row that is being added. A row that failed half-way is overwritten by the next. */
static bool put_cell(History *history, struct Column *column, Value *value) {
  bool is_scalar = is_number(value) || is_kind(value, OPIAL_BOOLEAN);
  if (!is_scalar && !is_vector(value))
    return refuse("expected a number or a vector, got %s", brief(value).text);
  if (is_scalar ? column->vectors != NULL : column->numbers != NULL)
    return refuse("it gave both numbers and vectors");
  if (is_scalar) {
    if (!reserve(&column->numbers, &column->capacity, history->rows + 1, sizeof(double))) return false;
    column->numbers[history->rows] = opial_as_number(value);
    return true;
  }
  if (!column->vectors && !(column->vectors = table_new())) return false;
  if (column->vectors->count > history->rows) release(column->vectors->items[--column->vectors->count].value);
  history->vector_bytes += opial_size(value) * sizeof(double);
  return table_put(column->vectors, NULL, retain(value));
}

/* The first rows all stay, since that is where a logarithmic axis needs them. */
static void thin(History *history) {
  history->stride *= 2;
  history->vector_bytes = 0;
  size_t kept = 0, protected_rows = history->rows / 64;
  for (size_t row = 0; row < history->rows; row++) {
    bool keep = row < protected_rows || (int64_t)history->columns[0].numbers[row] % history->stride == 0;
    for (struct Column *column = history->columns; column < history->columns + history->sources->count;
         column++) {
      if (column->vectors && !keep) release(column->vectors->items[row].value);
      if (column->vectors && keep)
        history->vector_bytes += opial_size(column->vectors->items[row].value) * sizeof(double);
      if (keep && column->vectors) column->vectors->items[kept] = column->vectors->items[row];
      if (keep && column->numbers) column->numbers[kept] = column->numbers[row];
    }
    kept += keep;
  }
  history->rows = kept;
  for (size_t i = 0; i < history->sources->count; i++)
    if (history->columns[i].vectors) history->columns[i].vectors->count = kept;
}

bool history_record(History *history, Run *run) {
  if (history->rows > 0 && history->columns[0].numbers[history->rows - 1] == (double)run->iterations)
    return true;
  for (size_t i = 0; i < history->sources->count; i++) {
    Value *value = source_value(run, history->sources->items[i].value);
    bool ok = value && put_cell(history, &history->columns[i], value);
    release(value);
    if (ok) continue;
    error_prefix("'record': %s", history->sources->items[i].name);
    return false;
  }
  history->rows++;
  bool is_full =
      history->rows >= MOST_ROWS || (history->vector_bytes > MOST_BYTES && history->rows >= FEWEST_ROWS);
  if (is_full && run->status == RUNNING) thin(history);
  return true;
}

static Value *column_value(const History *history, size_t index) {
  const struct Column *column = &history->columns[index];
  bool is_count = index < 2 || index == 3; /* iterations, n and evaluations */
  if (history->rows > 0 && !column->vectors && !is_count) return opial_array(history->rows, column->numbers);
  Table *cells = table_new();
  bool ok = cells;
  for (size_t row = 0; ok && row < history->rows; row++)
    ok = table_put(cells, NULL,
                   column->vectors ? retain(column->vectors->items[row].value)
                                   : opial_integer((int64_t)column->numbers[row]));
  return table_finish(cells, ok);
}

Value *history_table(const History *history, Table *warnings) {
  Table *table = table_new();
  bool ok =
      table && (!history || history->stride == history->every ||
                table_note(warnings, "to bound its memory, the history was thinned to one row in %lld steps",
                           (long long)history->stride));
  for (size_t i = 0; ok && history && i < history->sources->count; i++)
    ok = table_put(table, history->sources->items[i].name, column_value(history, i));
  return table_finish(table, ok);
}
