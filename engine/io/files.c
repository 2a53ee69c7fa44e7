/* op.load and op.save: the choice of a format, and the options. */
#include "io/format.h"
#include "io/sheet.h"
#include "io/text/span.h"

#include <locale.h>

static const Format formats[] = {
    {"mat", "MATLAB 5.0 MAT-file", 0, true, mat_read, mat_write},
    {"npy", "\x93NUMPY", 0, false, npy_read, npy_write},
    {"mtx", "%%MatrixMarket", 0, false, market_read, market_write},
    {"png", "\x89PNG\r\n", 0, false, image_read, image_write},
    {"csv", NULL, ',', true, csv_read, csv_write},
    {"tsv", NULL, '\t', true, csv_read, csv_write},
    {"txt", NULL, ' ', true, csv_read, csv_write},
    {"dat", NULL, ' ', true, csv_read, csv_write},
    {0},
};

#define EXTENSIONS ".mat, .npy, .mtx, .png, .csv, .tsv, .txt or .dat"

static const Format *format_named(Span name) {
  for (const Format *format = formats; format->name; format++)
    if (span_is(name, format->name)) return format;
  return NULL;
}

/* Removes the extension from a path and gives it, without its dot. */
static Span take_extension(Span *path) {
  const char *dot = memrchr(path->at, '.', span_size(*path));
  Span extension = {dot ? dot + 1 : path->end, path->end};
  if (!dot || span_has(extension, '/')) return span_of("");
  path->end = dot;
  return extension;
}

static const Format *format_of_path(const char *path, bool *packed) {
  Span rest = span_of(path), extension = take_extension(&rest);
  *packed = span_is(extension, "gz");
  return format_named(*packed ? take_extension(&rest) : extension);
}

/* What a file says of itself counts for more than its extension. */
static const Format *format_of_file(Input *input, const char *path) {
  char start[32];
  size_t count;
  bool packed;
  if (!input_read_some(input, start, sizeof start, &count) || !input_rewind(input)) return NULL;
  Span text = {start, start + count};
  for (const Format *format = formats; format->name; format++)
    if (format->signature && span_starts(text, format->signature)) return format;
  if (span_starts(text, "PK\3\4"))
    return fail("it is a zip archive, as .npz and .xlsx files are; unzip it, or export the sheet as CSV");
  const Format *format = format_of_path(path, &packed);
  return format ? format
                : fail("unknown extension: expected " EXTENSIONS ", or an option such as format = \"csv\"");
}

static bool options_apply(const Request *request) {
  const Format *format = request->format;
  if (request->name && !format->has_names)
    return refuse("a .%s file holds one array with no name, so there is no '%s' in it", format->name,
                  request->name);
  const Parameter *parameters = request->options->entry->parameters;
  for (const Parameter *option = find_parameter(parameters, "delimiter"); option->name; option++)
    if (!format->delimiter && argument(request->options, option->name))
      return refuse("'%s' is an option for delimited text, and this is a .%s file", option->name,
                    format->name);
  return true;
}

static Value *read_file(const char *path, const Arguments *arguments) {
  Input input;
  if (!input_open(&input, path)) return NULL;
  const char *chosen = opial_as_text(argument(arguments, "format"));
  Request request = {chosen ? format_named(span_of(chosen)) : format_of_file(&input, path), path,
                     opial_as_text(argument(arguments, "name")), arguments};
  Value *value = request.format && options_apply(&request) ? request.format->read(&input, &request) : NULL;
  input_close(&input);
  return value;
}

static Value *write_file(const char *path, const Arguments *arguments) {
  bool packed;
  const Format *format = format_of_path(path, &packed);
  if (!format) return fail("unknown extension: expected " EXTENSIONS);
  Output output;
  Value *plain = plain_form(argument(arguments, "value"));
  bool ok = plain && output_open(&output, path, packed) &&
            output_finish(&output, format->write(&output, plain, format));
  release(plain);
  return ok ? opial_nothing() : NULL;
}

static Value *in_c_locale(Value *(*work)(const char *, const Arguments *), const Arguments *arguments) {
  const char *path = opial_as_text(argument(arguments, "path"));
  locale_t plain = newlocale(LC_ALL_MASK, "C", NULL);
  Value *result = NULL;
  if (plain) {
    locale_t former = uselocale(plain);
    result = work(path, arguments);
    uselocale(former);
    freelocale(plain);
  } else {
    refuse_as_system();
  }
  if (!result) error_prefix("%s", path);
  return result;
}

/* The options may stand in the place of the name. */
static Value *make_load(const Arguments *arguments) {
  const Value *second = argument(arguments, "name");
  if (!is_kind(second, OPIAL_TABLE)) return in_c_locale(read_file, arguments);
  bool is_misplaced = is_kind(opial_get(second, "name"), OPIAL_TABLE);
  for (size_t i = arguments->entry->positional; i < arguments->count; i++)
    is_misplaced |= arguments->values[i] != NULL;
  if (is_misplaced) return fail("'name': expected a string, got a table");
  Value *items = opial_list(3, retain(argument(arguments, "path")), opial_nothing(), retain(second));
  if (!items) return NULL;
  Arguments moved;
  Value *value =
      arguments_bind(&moved, arguments->entry, (Table *)items) ? in_c_locale(read_file, &moved) : NULL;
  arguments_release(&moved);
  release(items);
  return value;
}

static Value *make_save(const Arguments *arguments) {
  return in_c_locale(write_file, arguments);
}

static bool fits_name(const Value *value) {
  return is_kind(value, OPIAL_TEXT) || is_kind(value, OPIAL_TABLE);
}

static bool fits_format(const Value *value) {
  return is_kind(value, OPIAL_TEXT) && format_named(span_of(opial_as_text(value)));
}

static bool is_one_of(const Value *value, const char *characters) {
  const char *text = opial_as_text(value);
  return text && strlen(text) == 1 && strchr(characters, text[0]);
}

static bool fits_delimiter(const Value *value) {
  return is_one_of(value, ",;\t |:&!@^~/");
}

static bool fits_mark(const Value *value) {
  return is_one_of(value, ".,");
}

static bool fits_amount(const Value *value) {
  return takes_integer.fits(value) && opial_as_number(value) >= 0;
}

static bool fits_columns(const Value *value) {
  return is_kind(value, OPIAL_ARRAY) || (is_list(value) && opial_size(value) > 0);
}

static const Takes takes_name = {"a string", "string|table", fits_name, NULL};
static const Takes takes_format = {"\"mat\", \"npy\", \"mtx\", \"png\" or \"csv\"", "string", fits_format,
                                   NULL};
static const Takes takes_delimiter = {"a space, a tab or one of , ; | : & ! @ ^ ~ /", "string",
                                      fits_delimiter, NULL};
static const Takes takes_mark = {"\".\" or \",\"", "string", fits_mark, NULL};
static const Takes takes_amount = {"an integer that is not negative", "integer", fits_amount, NULL};
static const Takes takes_columns = {"a list of column numbers or names", "(integer|string)[]", fits_columns,
                                    NULL};
static const Takes takes_filler = {"a number, or 0/0 for NaN", "number", is_number, NULL};

const Entry files_entries[] = {
    {.name = "load",
     .summary =
         "Reads a MAT-file, a .npy or Matrix Market file, delimited text or a PNG. A matrix loads as a "
         "linear mapping, a single row or column as a vector, an image as a vector of a grid, and several "
         "variables as a table by name.",
     .returns = "any",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("path", takes_text, "the file"),
         OPTION("name", takes_name, "all", "a variable of a MAT-file, or a column in the header of a text"),
         OPTION("format", takes_format, "by content and extension", "how to read the file"),
         /* Those from here on are for delimited text. */
         OPTION("delimiter", takes_delimiter, "detected", "what separates cells; \" \" is any run of blanks"),
         OPTION("decimal", takes_mark, "detected", "the decimal mark"),
         OPTION("thousands", takes_mark, "detected", "the mark between groups of three digits"),
         OPTION("header", takes_boolean, "detected", "whether a row of names stands above the data"),
         OPTION("skip", takes_amount, "0", "how many lines to pass over at the top"),
         OPTION("rows", takes_count, "all", "how many rows of data to read at most"),
         OPTION("labels", takes_amount, "0", "how many columns at the left are not data"),
         OPTION("columns", takes_columns, "all", "the columns to read, in order"),
         OPTION("missing", takes_filler, "an error", "the value of a cell that is empty or is not a number")),
     .make = make_load},
    {.name = "save",
     .summary =
         "Writes a value in the format that the extension names: " EXTENSIONS ". If that fails, a file "
         "that was there stays whole.",
     .returns = "nil",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("path", takes_text, "the file; .gz after the extension compresses it"),
         REQUIRED(
             "value", takes_any,
             "a number, vector, linear mapping or list of rows; for .mat also a table or a result, and for "
             "text a table of equal columns")),
     .make = make_save},
    {0},
};
