/* What stands above the data: titles, notes such as "Samples,100", and rows of names. A row that could be
 * data is data, so that a bad cell in it is reported and the row is never dropped. */
#include "io/csv/csv.h"
#include "io/text/unicode.h"

#include <math.h>

#define UNRESOLVED SIZE_MAX

typedef struct Heading {
  Csv *csv;
  const Value *wanted;  /* the numbers or names of the chosen columns, or NULL */
  Table *names;         /* of the first row of names */
  bool names_first;     /* some row of names has one for column 1 */
  size_t doubtful_line; /* the first note that is only a note if a row of names follows */
  size_t wider;         /* the width of the last title, if it may name columns that the data leaves empty */
  bool has_blanks;      /* in the last title or row of names */
} Heading;

static bool choose_by_number(Heading *heading) {
  Csv *csv = heading->csv;
  const Value *wanted = heading->wanted;
  if (!(csv->chosen = allocate(csv->chosen_count = opial_size(wanted), sizeof(size_t)))) return false;
  for (size_t k = 0; k < csv->chosen_count; k++) {
    const Value *item = opial_item(wanted, k, NULL);
    double number = !item ? opial_entries(wanted)[k] : is_number(item) ? opial_as_number(item) : NAN;
    if (is_kind(item, OPIAL_TEXT))
      csv->chosen[k] = UNRESOLVED;
    else if (number >= 1 && number <= LARGEST_SIZE && number == floor(number))
      csv->chosen[k] = (size_t)number - 1;
    else
      return refuse("'columns': item %zu is neither a name nor a column number from 1", k + 1);
  }
  return true;
}

/* An apostrophe in front is how text is kept from a spreadsheet's formulas. */
static Value *name_in(const Cell *cell) {
  Span text = cell->text;
  span_take(&text, "'");
  char *name = allocate(2 * span_size(text) + 1, 1), *to = name;
  if (!name) return NULL;
  copy_as_utf8(name, text);
  for (const char *from = name; (*to++ = *from); from++)
    if (cell->quoted && from[0] == '"' && from[1] == '"') from++;
  Value *value = opial_text(name);
  deallocate(name);
  return value;
}

static bool choose_by_name(const Heading *heading, const Table *names) {
  Csv *csv = heading->csv;
  for (size_t k = 0; k < csv->chosen_count; k++) {
    const char *wanted =
        csv->chosen[k] == UNRESOLVED ? opial_as_text(opial_item(heading->wanted, k, NULL)) : NULL;
    for (size_t i = 0; wanted && i < names->count; i++) {
      if (strcmp(wanted, opial_as_text(names->items[i].value)) != 0) continue;
      if (csv->chosen[k] != UNRESOLVED)
        return refuse(
            "line %zu: columns %zu and %zu are both named '%s'; choose one by number with 'columns'",
            csv->line, csv->chosen[k] + 1, i + 1, wanted);
      csv->chosen[k] = i;
    }
  }
  return true;
}

static void take_title(Heading *heading) {
  Csv *csv = heading->csv;
  csv->title_line = csv->line;
  heading->wider = csv->delimiter != ' ' && csv->row.width > csv->width ? csv->row.width : 0;
  heading->has_blanks = span_has(csv->record, ' ');
  csv->names_a_pair =
      csv->row.width == 2 && (csv->row.cells[1].quoted || csv->row.cells[1].text.at[-1] != ' ');
}

static bool take_names(Heading *heading) {
  Csv *csv = heading->csv;
  take_title(heading);
  csv->header_line = csv->line;
  heading->doubtful_line = 0;
  heading->names_first |= span_size(csv->row.cells[0].text) > 0;
  if (!heading->wanted) return true;
  Table *names = table_new();
  bool ok = names;
  for (size_t i = 0; ok && i < csv->row.width; i++) ok = table_put(names, NULL, name_in(&csv->row.cells[i]));
  ok = ok && choose_by_name(heading, names);
  if (!heading->names) heading->names = retain(names);
  release(names);
  return ok;
}

typedef struct Tally {
  size_t all[CONTENT_COUNT], chosen[CONTENT_COUNT];
} Tally;

static Tally tally_row(const Csv *csv) {
  Tally tally = {0};
  for (size_t i = 0; i < csv->row.width; i++) tally.all[cell_content(&csv->row.cells[i])]++;
  for (size_t k = 0; k < csv_columns(csv); k++)
    if (csv_place(csv, k) < csv->row.width) tally.chosen[cell_content(&csv->row.cells[csv_place(csv, k)])]++;
  return tally;
}

typedef enum Role { ROLE_DATA, ROLE_TITLE, ROLE_NAMES, ROLE_DOUBTFUL } Role;

/* Below a row of names only more names or units may come. In one column a title and a name look just like a
 * name and a bad cell, so there the title must have several words or a line between. */
static bool may_follow_names(const Heading *heading, const Tally *tally) {
  const Csv *csv = heading->csv;
  size_t words = tally->all[CELL_WORD];
  if (csv->width == 1) return heading->has_blanks || csv->line > csv->title_line + 1;
  return tally->chosen[CELL_WORD] > 0 && words + tally->all[CELL_DASH] >= 2 &&
         words >= tally->all[CELL_SPOILT];
}

/* A row with no number in it. */
static Role role_of_text(const Heading *heading, const Tally *tally, bool fits) {
  const Csv *csv = heading->csv;
  size_t words = tally->all[CELL_WORD], missing = tally->all[CELL_MISSING];
  if (csv->row.width == 0) return ROLE_DOUBTFUL;
  if (csv->row.count < csv->width) return missing < csv->row.width ? ROLE_TITLE : ROLE_DATA;
  if (words <= missing && (missing + tally->all[CELL_DASH] > 0 || csv->row.width == csv->width))
    return ROLE_DATA;
  if (csv->header_line && fits && !may_follow_names(heading, tally)) return ROLE_DATA;
  return fits && csv->row.width >= csv->width ? ROLE_NAMES : ROLE_TITLE;
}

static Role role_of_row(const Heading *heading) {
  const Csv *csv = heading->csv;
  Tally tally = tally_row(csv);
  size_t numbers = tally.all[CELL_NUMBER], words = tally.all[CELL_WORD];
  bool fits = csv->row.count >= csv->width && csv->row.width <= csv->cells;
  if (numbers == 0) return role_of_text(heading, &tally, fits);
  if (words < numbers || (fits && (csv->header_line || tally.chosen[CELL_NUMBER] == csv_columns(csv))))
    return ROLE_DATA;
  if (!fits && numbers < csv->width && !csv->header_line) return ROLE_TITLE;
  bool may_be_note =
      words > numbers || csv->delimiter == ' ' || cell_content(&csv->row.cells[0]) == CELL_WORD;
  return may_be_note ? ROLE_DOUBTFUL : ROLE_DATA;
}

/* Leaves the first row of data in `row`. */
static bool pass_heading(Heading *heading) {
  Csv *csv = heading->csv;
  Role role = ROLE_TITLE;
  while (role != ROLE_DATA && csv_next_row(csv)) {
    role = role_of_row(heading);
    if (role == ROLE_NAMES && !take_names(heading)) return false;
    if (role == ROLE_TITLE && !heading->doubtful_line) take_title(heading);
    if (role == ROLE_DOUBTFUL && !heading->doubtful_line) heading->doubtful_line = csv->line;
  }
  if (heading->doubtful_line) return csv_start_at(csv, heading->doubtful_line) && csv_next_row(csv);
  return role == ROLE_DATA;
}

static bool reach_data(Heading *heading) {
  Csv *csv = heading->csv;
  const Value *header = csv_option(csv, "header");
  if (header && !opial_as_number(header)) return csv_next_row(csv);
  if (!pass_heading(heading)) return false;
  if (!header || csv->header_line) return true;
  return take_names(heading) && csv_next_row(csv);
}

static bool all_resolved(const Heading *heading) {
  const Csv *csv = heading->csv;
  for (size_t k = 0; k < csv->chosen_count; k++) {
    if (csv->chosen[k] != UNRESOLVED) continue;
    Spelling spelling = {.given = opial_as_text(opial_item(heading->wanted, k, NULL))};
    if (!heading->names)
      return refuse("there is no column '%s', since no header names all %zu columns; give header = true, or "
                    "numbers in 'columns'",
                    spelling.given, csv->width);
    for (size_t i = 0; i < heading->names->count; i++)
      spelling_offer(&spelling, opial_as_text(heading->names->items[i].value));
    return refuse("there is no column '%s'; did you mean '%s'?", spelling.given,
                  excerpt(span_of(spelling.nearest ? spelling.nearest : "")).text);
  }
  return true;
}

static bool refuse_without_data(const Csv *csv) {
  size_t last = csv->header_line > csv->title_line ? csv->header_line : csv->title_line;
  if (last == 0) return refuse("it has no rows of numbers");
  return refuse("it has no rows of numbers: every row is text, down to line %zu. Percentages, units and "
                "complex numbers are not read",
                last);
}

static bool find_data(Heading *heading) {
  Csv *csv = heading->csv;
  unsigned long failures = error_count();
  if ((heading->wanted && !choose_by_number(heading)) || !csv_start_at(csv, csv->first_line)) return false;
  if (!reach_data(heading)) return failures == error_count() && refuse_without_data(csv);
  csv->first_line = csv->line;
  if (csv->header_line && !heading->names_first && !heading->wanted && !csv_option(csv, "labels"))
    return refuse(
        "line %zu, column 1 has no name, so the column may be an index; give labels = 1 to leave it "
        "out, or labels = 0 to load it",
        csv->header_line);
  if (heading->wider > csv->row.count && !heading->wanted && !heading->has_blanks)
    return refuse("line %zu, column %zu is missing, but line %zu names %zu columns; give skip = %zu if that "
                  "line is a title",
                  csv->line, csv->row.count + 1, csv->title_line, heading->wider, csv->title_line);
  /* A column with a name is not a trailing delimiter, even if it is empty. */
  csv->named = heading->wider <= csv->row.count ? heading->wider : 0;
  return all_resolved(heading);
}

bool csv_find_data(Csv *csv) {
  const char *name = csv->request->name;
  const Value *columns = csv_option(csv, "columns");
  if ((name != NULL) + (columns != NULL) + (csv_option(csv, "labels") != NULL) > 1)
    return refuse("give only one of a name, 'columns' and 'labels'");
  Value *wanted = name ? opial_list(1, opial_text(name)) : retain(columns);
  Heading heading = {.csv = csv, .wanted = wanted};
  bool ok = (wanted || !name) && find_data(&heading);
  release(wanted);
  release(heading.names);
  return ok;
}
