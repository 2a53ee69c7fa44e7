/* Which variables of a MAT-file are loaded. All but mat_read runs in the child. */
#include "io/format.h"
#include "io/mat/names.h"
#include "io/mat/send.h"
#include "io/mat/version73.h"
#include "io/text/unicode.h"

#include <unistd.h>

typedef struct Reading {
  const Request *request;
  const Input *input;
  Outline *outline;
} Reading;

/* Adds the names of all variables to the current error. */
static bool refuse_with_names(const Outline *outline, const char *advice) {
  Writer list = {.limit = 400};
  for (const Listed *listed = outline->variables; listed < outline->variables + outline->count; listed++)
    if (*listed->name)
      write_text(&list, "%s%s", list.length ? ", " : "", excerpt(span_of(listed->name)).text);
  if (!list.failed)
    error_set(opial_error_status(), "%s; %s %s", opial_error_message(), advice,
              list.text ? list.text : "none");
  return false;
}

static bool send_listed(const Reading *reading, mat_t *file, const Listed *listed, matvar_t *variable,
                        const char *path) {
  if (listed->offset && !path) return send_triplets(reading->input, listed);
  bool is_hdf5 = reading->outline->is_hdf5;
  if (is_hdf5 && !(variable && variable->name && strcmp(variable->name, listed->name) == 0)) {
    if (!(file = hdf5_open_alone(reading->request->path, listed->name))) return false;
    matio_is_content();
    if (!(variable = matio.VarReadNextInfo(file)))
      return refuse("it is damaged, or it is or holds a function handle or an object");
  }
  return (!is_hdf5 || hdf5_has_all_fields(listed->name, variable)) &&
         read_and_send(file, reading->input->size, variable, path);
}

static bool send_wanted(const Reading *reading, mat_t *file) {
  const Outline *outline = reading->outline;
  const char *wanted = reading->request->name, *path;
  size_t count = 0;
  for (size_t i = 0; i < outline->count; i++)
    count += name_is_wanted(outline->variables[i].name, wanted, &path);
  if (count == 0 && !wanted) return refuse("it holds no variables");
  if (count == 0)
    return refuse("there is no variable '%s'", wanted) || refuse_with_names(outline, "the file has");
  if (count > 1 && wanted) return refuse("%zu variables are named '%s'", count, wanted);
  if (count > 1) send_piece((Piece){PIECE_RECORD, .count = count}, NULL);
  for (size_t i = 0, sent = 0; sent < count; i++) {
    matvar_t *variable = matio.VarReadNextInfo(file);
    const Listed *listed = &outline->variables[i];
    if (!name_is_wanted(listed->name, wanted, &path)) {
      matio_is_content(); /* what is wrong with the others does not matter */
    } else if ((count == 1 || send_name(listed->name)) &&
               send_listed(reading, file, listed, variable, path)) {
      sent++;
    } else {
      error_prefix("variable '%s'", excerpt(span_of(listed->name)).text);
      return count > 1 &&
             refuse_with_names(outline, "load the others one by one with op.load(path, name), from");
    }
    matio.VarFree(variable);
  }
  return true;
}

static bool read_in_child(const void *context) {
  const Reading *reading = context;
  bool is_hdf5 = reading->outline->is_hdf5;
  /* By now the path may lead to another file than the one that was outlined. */
  char same[32];
  snprintf(same, sizeof same, "/proc/self/fd/%d", reading->input->descriptor);
  mat_t *file =
      matio.Open(is_hdf5 || access(same, R_OK) != 0 ? reading->request->path : same, MAT_ACC_RDONLY);
  if (!file) return matio_is_content() && refuse_unreadable();
  return (!is_hdf5 || hdf5_list(reading->outline, reading->request->path)) && send_wanted(reading, file);
}

Value *mat_read(Input *input, const Request *request) {
  if (input->packed) return fail("a MAT-file cannot be read through gzip; unpack it first");
  Outline outline = {0};
  Value *value = outline_read(&outline, input, request->name)
                     ? run_with_matio(read_in_child, &(Reading){request, input, &outline}, input->size)
                     : NULL;
  outline_free(&outline);
  return value;
}
