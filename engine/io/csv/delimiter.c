/* Each of the first lines with numbers votes for the delimiters that leave the least of it unexplained. */
#include "io/csv/csv.h"

enum { MOST_CANDIDATES = 5, MOST_VOTERS = 500, MOST_BYTES = 1 << 18 };

typedef struct Candidate {
  char delimiter;
  size_t votes, clean_votes;         /* the latter from lines of nothing but numbers */
  size_t most_numbers, width, cells; /* of the row in which it finds the most numbers */
  size_t unexplained;                /* characters of this line outside numbers; SIZE_MAX if it finds none */
} Candidate;

static bool try_on_record(Csv *csv, Candidate *candidate) {
  const Row *row = &csv->row;
  if (!row_split(&csv->row, csv->record, candidate->delimiter)) return false;
  size_t numbers = 0, unexplained = 0;
  for (size_t i = 0; i < row->width; i++) {
    Cell cell = row->cells[i];
    cell.spaces_group &= cell.quoted || row->width > 1 || csv->delimiter;
    if (cell_content(&cell) == CELL_NUMBER)
      numbers++;
    else
      for (const char *c = cell.text.at; c < cell.text.end; c++) unexplained += !is_blank(*c);
  }
  if (numbers > 0 && numbers >= candidate->most_numbers) {
    candidate->most_numbers = numbers;
    candidate->width = row->width;
    candidate->cells = row->count;
  }
  candidate->unexplained = numbers > 0 ? unexplained : SIZE_MAX;
  return true;
}

static bool vote(Candidate *candidates, size_t count) {
  size_t least = SIZE_MAX;
  for (size_t i = 0; i < count; i++)
    if (candidates[i].unexplained < least) least = candidates[i].unexplained;
  for (size_t i = 0; least < SIZE_MAX && i < count; i++) {
    candidates[i].votes += candidates[i].unexplained == least;
    candidates[i].clean_votes += candidates[i].unexplained == 0;
  }
  return least < SIZE_MAX;
}

static bool hold_vote(Csv *csv, Candidate *candidates, size_t count) {
  for (size_t voters = 0, bytes = 0; voters < MOST_VOTERS && bytes < MOST_BYTES && csv_next_record(csv);) {
    for (size_t i = 0; i < count; i++)
      if (!try_on_record(csv, &candidates[i])) return false;
    if (!vote(candidates, count)) continue;
    voters++;
    bytes += span_size(csv->record);
  }
  return !csv->lines.failed;
}

/* Excel's first line, "sep=;". Later passes start below it. */
static bool read_declaration(Csv *csv) {
  if (!csv_start_at(csv, 1)) return false;
  if (!lines_next(&csv->lines)) return !csv->lines.failed;
  Span line = csv->lines.line;
  span_take(&line, "\"");
  if (!span_take(&line, "sep=") || line.at == line.end) return true;
  csv->delimiter = *line.at;
  csv->first_line = csv->lines.number + 1;
  return true;
}

bool csv_find_delimiter(Csv *csv) {
  const char *given = opial_as_text(csv_option(csv, "delimiter"));
  const char *thousands = opial_as_text(csv_option(csv, "thousands"));
  if (!read_declaration(csv)) return false;
  if (given) csv->delimiter = *given;
  csv->delimiter_guessed = !csv->delimiter;
  /* The first wins a tie, as on the line 1,5. */
  bool comma_in_numbers = csv->decimal == ',' || thousands || csv->request->format->delimiter == '\t';
  const char *delimiters = comma_in_numbers ? "\t;| ," : ",\t;| ";
  Candidate candidates[MOST_CANDIDATES] = {{.delimiter = csv->delimiter}}, *best = candidates;
  size_t count = csv->delimiter ? 1 : MOST_CANDIDATES;
  for (size_t i = 0; !csv->delimiter && i < count; i++) candidates[i].delimiter = delimiters[i];
  if (!csv_start_at(csv, csv->first_line) || !hold_vote(csv, candidates, count)) return false;
  /* Where there are lines of nothing but numbers, titles have no say. */
  for (Candidate *other = candidates + 1; other < candidates + count; other++)
    if (other->clean_votes > best->clean_votes || (best->clean_votes == 0 && other->votes > best->votes))
      best = other;
  csv->delimiter = best->delimiter;
  csv->width = best->width;
  csv->cells = best->cells;
  return true;
}
