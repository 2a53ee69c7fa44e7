/* PNG images as vectors of a grid, from 0 for black to 1 for white. libpng reports an error by jumping, so
 * whatever must be freed is held by the caller of the function that sets the jump. */
#include "io/array.h"
#include "io/format.h"
#include "io/sheet.h"

#include <math.h>
#include <png.h>

enum { WHITE = 65535 };

typedef struct Image {
  png_structp png;
  png_infop info;
  png_bytep row;
  size_t columns;
  Vector *pixels;
} Image;

static void on_error(png_structp png, png_const_charp message) {
  error_set(OPIAL_INVALID, "libpng: %s", message);
  png_longjmp(png, 1);
}

static void on_warning(png_structp png, png_const_charp message) {
  (void)png;
  (void)message;
}

static void read_bytes(png_structp png, png_bytep bytes, size_t size) {
  if (!input_read(png_get_io_ptr(png), bytes, size)) png_longjmp(png, 1);
}

static void write_bytes(png_structp png, png_bytep bytes, size_t size) {
  if (!output_write(png_get_io_ptr(png), bytes, size)) png_longjmp(png, 1);
}

static void flush_nothing(png_structp png) {
  (void)png;
}

static bool prepare(Image *image) {
  if (!image->png || !(image->info = png_create_info_struct(image->png))) return refuse_as_system();
  png_set_user_limits(image->png, PNG_UINT_31_MAX, PNG_UINT_31_MAX);
  return true;
}

/* The luma of ITU-R BT.601, in integers so that a grey stays exactly itself. Samples have 16 bits. */
static double brightness(png_const_bytep pixel, size_t channels) {
  double first = png_get_uint_16(pixel);
  if (channels < 3) return first / WHITE;
  return (299 * first + 587.0 * png_get_uint_16(pixel + 2) + 114.0 * png_get_uint_16(pixel + 4)) /
         (1000.0 * WHITE);
}

/* An interlaced image comes as seven smaller ones, each on its own lattice. */
static void read_pass(Image *image, bool interlaced, int pass) {
  const Space *grid = image->pixels->space;
  size_t top = interlaced ? (size_t)PNG_PASS_START_ROW(pass) : 0;
  size_t left = interlaced ? (size_t)PNG_PASS_START_COL(pass) : 0;
  size_t down = interlaced ? (size_t)PNG_PASS_ROW_OFFSET(pass) : 1;
  size_t across = interlaced ? (size_t)PNG_PASS_COL_OFFSET(pass) : 1;
  size_t channels = png_get_channels(image->png, image->info);
  for (size_t i = top; left < grid->columns && i < grid->rows; i += down) {
    png_read_row(image->png, image->row, NULL);
    png_const_bytep pixel = image->row;
    for (size_t j = left; j < grid->columns; j += across, pixel += 2 * channels)
      image->pixels->entries[i * grid->columns + j] = brightness(pixel, channels);
  }
}

static bool read_pixels(Image *image, Input *input) {
  png_set_read_fn(image->png, input, read_bytes);
  png_read_info(image->png, image->info);
  double rows = png_get_image_height(image->png, image->info);
  double columns = png_get_image_width(image->png, image->info);
  if (!input_can_hold(input, rows * (double)png_get_rowbytes(image->png, image->info) / MOST_INFLATION) ||
      !shape_allowed(rows, columns, rows * columns))
    return false;
  Space *grid = space_grid((size_t)rows, (size_t)columns);
  image->pixels = vector_new(grid);
  release(grid);
  if (!image->pixels) return false;
  bool interlaced = png_get_interlace_type(image->png, image->info) != PNG_INTERLACE_NONE;
  png_set_expand_16(image->png);
  png_read_update_info(image->png, image->info);
  if (!(image->row = allocate(png_get_rowbytes(image->png, image->info), 1))) return false;
  for (int pass = 0; pass < (interlaced ? PNG_INTERLACE_ADAM7_PASSES : 1); pass++)
    read_pass(image, interlaced, pass);
  png_read_end(image->png, NULL);
  return true;
}

static bool try_reading(Image *image, Input *input) {
  if (setjmp(png_jmpbuf(image->png))) return false;
  return read_pixels(image, input);
}

Value *image_read(Input *input, const Request *request) {
  (void)request;
  Image image = {.png = png_create_read_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning)};
  bool ok = prepare(&image) && try_reading(&image, input);
  png_destroy_read_struct(&image.png, &image.info, NULL);
  deallocate(image.row);
  if (ok) return (Value *)image.pixels;
  release(image.pixels);
  return NULL;
}

static bool try_writing_row(Image *image) {
  if (setjmp(png_jmpbuf(image->png))) return false;
  png_write_row(image->png, image->row);
  return true;
}

static bool write_row(void *context, size_t row, const double *entries) {
  Image *image = context;
  for (size_t j = 0; j < image->columns; j++) {
    double level = round(entries[j] * WHITE);
    if (!(level >= 0 && level <= WHITE))
      return refuse(
          "a PNG holds values from 0 to 1, but row %zu, column %zu is %g; scale the image, or clip it "
          "with op.sets.box(0, 1)",
          row + 1, j + 1, entries[j]);
    png_save_uint_16(image->row + 2 * j, (unsigned)level);
  }
  return try_writing_row(image);
}

static bool try_writing_start(Image *image, Output *output, const Sheet *sheet) {
  if (setjmp(png_jmpbuf(image->png))) return false;
  png_set_write_fn(image->png, output, write_bytes, flush_nothing);
  png_set_IHDR(image->png, image->info, (png_uint_32)sheet->columns, (png_uint_32)sheet->rows, 16,
               PNG_COLOR_TYPE_GRAY, PNG_INTERLACE_NONE, PNG_COMPRESSION_TYPE_DEFAULT,
               PNG_FILTER_TYPE_DEFAULT);
  png_write_info(image->png, image->info);
  return true;
}

static bool try_writing_end(Image *image) {
  if (setjmp(png_jmpbuf(image->png))) return false;
  png_write_end(image->png, NULL);
  return true;
}

bool image_write(Output *output, const Value *value, const Format *format) {
  (void)format;
  Sheet sheet;
  if (!require_sheet(value, &sheet)) return false;
  if (sheet.rank < 2)
    return refuse(
        "an image needs rows and columns, and %s has none; use op.vector(x, op.grid(rows, columns))",
        brief(value).text);
  Image image = {.png = png_create_write_struct(PNG_LIBPNG_VER_STRING, NULL, on_error, on_warning),
                 .columns = sheet.columns};
  bool ok = prepare(&image) && (image.row = allocate(sheet.columns, 2)) &&
            try_writing_start(&image, output, &sheet) && each_row(&sheet, write_row, &image) &&
            try_writing_end(&image);
  png_destroy_write_struct(&image.png, &image.info);
  deallocate(image.row);
  return ok;
}
