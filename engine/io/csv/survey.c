/* A pass over all the data that finds its size and decimal mark, and stops where two readings are possible.
 */
#include "io/csv/csv.h"
#include "io/text/unicode.h"

/* The first cell of some kind. */
typedef struct Sighting {
  size_t line, column;
  Brief text;
} Sighting;

/* What the cells say for one decimal mark. */
typedef struct Evidence {
  Sighting sure;     /* 1.5, which no other mark explains */
  Sighting doubtful; /* 1.234, where the mark may separate thousands */
  bool grouped;      /* 1,234.5, where the other mark surely does */
} Evidence;

/* How far rows like 12,5 look like one number each. */
typedef struct Pairs {
  bool all_decimal, all_grouped;
  bool telling;             /* some second cell starts with 0, or a first is -0 */
  bool round;               /* some second cell ends in 0 */
  size_t shortest, longest; /* of the second cells */
  Sighting first;
} Pairs;

typedef struct Survey {
  Csv *csv;
  size_t fewest, fewest_line, widest_line;
  Evidence point, comma;
  Pairs pairs;
  bool counts_from_zero; /* the first row is 0, 1, 2, ..., and the second has only fractions */
} Survey;

static void sight(Sighting *sighting, const Csv *csv, size_t place, Span text) {
  if (!sighting->line) *sighting = (Sighting){csv->line, place + 1, excerpt(text)};
}

static void weigh_marks(Survey *survey, size_t place) {
  const Cell *cell = &survey->csv->row.cells[place];
  bool has_comma = span_has(cell->text, ','), has_point = span_has(cell->text, '.');
  if (has_comma != has_point) {
    const Evidence *own = has_comma ? &survey->comma : &survey->point;
    const char *mark = memchr(cell->text.at, has_comma ? ',' : '.', span_size(cell->text));
    bool may_group = cell->text.end - mark >= 4 && (cell->text.end - mark == 4 || !is_digit(mark[4]));
    if (own->sure.line && !may_group) return; /* nothing new, which spares most cells a second reading */
  } else if (!has_comma) {
    return;
  }
  double value;
  Reading by_point = cell_read(cell, '.', &value), by_comma = cell_read(cell, ',', &value);
  if (!by_point && !by_comma) return;
  Evidence *evidence = !by_comma || by_point == PLAIN_NUMBER ? &survey->point : &survey->comma;
  sight(by_point && by_comma ? &evidence->doubtful : &evidence->sure, survey->csv, place, cell->text);
  evidence->grouped |= (!by_point || !by_comma) && (by_point == GROUPED_NUMBER || by_comma == GROUPED_NUMBER);
}

static void weigh_pair(Pairs *pairs, const Csv *csv) {
  const Row *row = &csv->row;
  if (!pairs->all_decimal && !pairs->all_grouped) return;
  if (row->count > 2 || row->cells[0].quoted) {
    pairs->all_decimal = pairs->all_grouped = false;
    return;
  }
  Cell whole = {.text = {row->cells[0].text.at, row->cells[row->count - 1].text.end}};
  double value;
  pairs->all_decimal &= cell_read(&whole, ',', &value) == PLAIN_NUMBER;
  pairs->all_grouped &= cell_read(&whole, '.', &value) != NOT_A_NUMBER;
  if (row->width < 2) return;
  Span second = row->cells[1].text;
  size_t size = span_size(second);
  sight(&pairs->first, csv, 0, whole.text);
  pairs->telling |= (size > 1 && *second.at == '0') || span_is(row->cells[0].text, "-0");
  pairs->round |= second.end[-1] == '0';
  if (size < pairs->shortest) pairs->shortest = size;
  if (size > pairs->longest) pairs->longest = size;
}

/* pandas names columns 0, 1, 2, ... unless told otherwise. */
static void weigh_numbering(Survey *survey) {
  const Csv *csv = survey->csv;
  for (size_t i = 0; i < csv->row.width; i++) {
    const Cell *cell = &csv->row.cells[i];
    double value;
    bool is_fraction = span_has(cell->text, '.') || span_has(cell->text, ',');
    survey->counts_from_zero &=
        csv->rows > 0 ? is_fraction : !is_fraction && cell_read(cell, '.', &value) && value == (double)i;
  }
}

static bool refuse_ragged(const Survey *survey) {
  const Csv *csv = survey->csv;
  const Pairs *pairs = &survey->pairs;
  bool is_short = survey->fewest_line == csv->line;
  Writer remedy = {0};
  if (pairs->all_decimal) write_text(&remedy, "; for one column with decimal commas give decimal = \",\"");
  if (pairs->all_grouped) write_text(&remedy, "; if commas separate thousands give thousands = \",\"");
  if (csv->rows == 1)
    write_text(&remedy, "; if line %zu is a title give skip = %zu", csv->first_line, csv->first_line);
  write_text(&remedy, "; to stop above this line give rows = %zu", csv->rows);
  size_t here = is_short ? survey->fewest : csv->width;
  if (!remedy.failed)
    error_set(OPIAL_INVALID, "line %zu, column %zu: this row has %zu cell%s, but line %zu has %zu%s",
              csv->line, survey->fewest + 1, here, here == 1 ? "" : "s",
              is_short ? survey->widest_line : survey->fewest_line, is_short ? csv->width : survey->fewest,
              remedy.text);
  writer_free(&remedy);
  return false;
}

static bool survey_row(Survey *survey) {
  Csv *csv = survey->csv;
  const Row *row = &csv->row;
  if (row->count < survey->fewest) {
    survey->fewest = row->count;
    survey->fewest_line = csv->line;
  }
  if (row->width > csv->width) {
    csv->width = row->width;
    survey->widest_line = csv->line;
  }
  weigh_pair(&survey->pairs, csv);
  if (csv->width > survey->fewest) return refuse_ragged(survey);
  if (csv->rows < 2) weigh_numbering(survey);
  for (size_t k = 0; k < csv_columns(csv); k++)
    if (csv_place(csv, k) < row->width) weigh_marks(survey, csv_place(csv, k));
  csv->rows++;
  return true;
}

/* 1,2 and 3,4 are two columns, as CSV means them to be, unless something points the other way. */
static bool settle_pairs(const Survey *survey) {
  const Csv *csv = survey->csv;
  const Pairs *pairs = &survey->pairs;
  bool like_decimals =
      csv->title_line || pairs->telling || pairs->shortest >= 3 || (pairs->longest >= 2 && !pairs->round);
  if (!pairs->first.line || !(pairs->all_grouped || (pairs->all_decimal && like_decimals))) return true;
  return refuse("line %zu, column 1: '%s' is ambiguous; give delimiter = \",\" for two columns%s%s",
                pairs->first.line, pairs->first.text.text,
                pairs->all_decimal ? ", or decimal = \",\" for one with decimal commas" : "",
                pairs->all_grouped ? ", or thousands = \",\" if commas separate thousands" : "");
}

static bool refuse_doubtful(const Sighting *cell, char mark) {
  return refuse("line %zu, column %zu: '%s' is ambiguous; give decimal = \"%c\" or thousands = \"%c\"",
                cell->line, cell->column, cell->text.text, mark, mark);
}

static bool settle_decimal(const Survey *survey) {
  Csv *csv = survey->csv;
  bool given = csv->decimal;
  size_t first_point = survey->point.sure.line, first_comma = survey->comma.sure.line;
  if (!given) csv->decimal = first_comma && (!first_point || first_comma < first_point) ? ',' : '.';
  const Evidence *own = csv->decimal == '.' ? &survey->point : &survey->comma;
  const Evidence *other = csv->decimal == '.' ? &survey->comma : &survey->point;
  if (other->sure.line && given)
    return refuse("line %zu, column %zu: '%s' does not fit the decimal mark \"%c\"", other->sure.line,
                  other->sure.column, other->sure.text.text, csv->decimal);
  if (other->sure.line)
    return refuse(
        "line %zu, column %zu: '%s' has another decimal mark than '%s' on line %zu; mend the file, or "
        "load its columns apart with 'columns'",
        other->sure.line, other->sure.column, other->sure.text.text, own->sure.text.text, own->sure.line);
  if (given || own->grouped) return true;
  if (other->doubtful.line) return refuse_doubtful(&other->doubtful, other_mark(csv->decimal));
  /* Where semicolons separate cells, a point usually separates thousands. */
  if (csv->delimiter == ';' && own->doubtful.line && !own->sure.line)
    return refuse_doubtful(&own->doubtful, '.');
  return true;
}

bool csv_survey(Csv *csv) {
  bool may_pair = csv->delimiter == ',' && csv->delimiter_guessed && !csv->decimal && !csv->names_a_pair;
  Survey survey = {.csv = csv,
                   .fewest = SIZE_MAX,
                   .widest_line = csv->title_line,
                   .pairs = {.all_decimal = may_pair, .all_grouped = may_pair, .shortest = SIZE_MAX},
                   .counts_from_zero = !csv->header_line && !csv_option(csv, "header")};
  size_t most_rows = (size_t)number_argument(csv->request->options, "rows", 0x1p62);
  csv->width = csv->named ? csv->named : 1;
  if (!csv_start_at(csv, csv->first_line)) return false;
  while (csv->rows < most_rows && csv_next_row(csv))
    if (!survey_row(&survey)) return false;
  if (csv->lines.failed) return false;
  if (survey.counts_from_zero && csv->rows > 1 && csv->width > 1)
    return refuse(
        "line %zu, column 1: the row 0, 1, ... may number the columns; give header = true if it does, "
        "or header = false if it is data",
        csv->first_line);
  return settle_pairs(&survey) && settle_decimal(&survey);
}
