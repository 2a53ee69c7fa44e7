/* What each file format offers to op.load and op.save. Both run in the C locale. */
#pragma once
#include "core/entry.h"
#include "io/input.h"
#include "io/output.h"

typedef struct Format Format;

typedef struct Request {
  const Format *format;
  const char *path;
  const char *name;         /* the variable or column that is wanted, or NULL */
  const Arguments *options; /* of op.load */
} Request;

struct Format {
  const char *name;      /* also its usual extension */
  const char *signature; /* what such a file starts with, or NULL */
  char delimiter;        /* delimited text only */
  bool has_names;
  Value *(*read)(Input *, const Request *);
  bool (*write)(Output *, const Value *, const Format *); /* the value is a plain_form */
};

Value *csv_read(Input *input, const Request *request);
Value *market_read(Input *input, const Request *request);
Value *mat_read(Input *input, const Request *request);
Value *npy_read(Input *input, const Request *request);
Value *image_read(Input *input, const Request *request);

bool csv_write(Output *output, const Value *value, const Format *format);
bool market_write(Output *output, const Value *value, const Format *format);
bool mat_write(Output *output, const Value *value, const Format *format);
bool npy_write(Output *output, const Value *value, const Format *format);
bool image_write(Output *output, const Value *value, const Format *format);
