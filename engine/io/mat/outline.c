#include "io/mat/outline.h"
#include "io/mat/names.h"
#include "io/sheet.h"
#include "io/text/unicode.h"

#include <math.h>
#include <matio.h>
#include <unistd.h>

enum { HEADER_SIZE = 128, TAG_SIZE = 8, BUFFER_SIZE = 1 << 14, NAME_SIZE = 4096 };

/* Reads one variable, through zlib if it is packed. */
typedef struct Walk {
  const Input *input;
  const char *wanted;
  bool swapped, packed, ended;
  size_t offset, limit; /* in the file */
  size_t position;      /* in the unpacked bytes */
  z_stream zlib;
  unsigned char buffer[BUFFER_SIZE], ignored[BUFFER_SIZE];
  char name[NAME_SIZE];
} Walk;

static bool damaged(const char *cause) {
  return refuse("the file is damaged: %s", cause);
}

/* Other readers may take it, but matio would give wrong values. */
static bool unusual(const char *cause) {
  return refuse("the file is damaged, or is not laid out as MATLAB does it: %s", cause);
}

static bool read_stored(Walk *walk, void *bytes, size_t size) {
  if (size > walk->limit - walk->offset) return refuse("the file is truncated");
  if (bytes && pread(walk->input->descriptor, bytes, size, (off_t)walk->offset) != (ssize_t)size)
    return refuse("the file cannot be read to its end");
  walk->offset += size;
  return true;
}

/* Fills the output of zlib, unless the stream ends first. */
static bool inflate_some(Walk *walk, void *bytes, size_t size) {
  z_stream *zlib = &walk->zlib;
  zlib->next_out = bytes;
  zlib->avail_out = (uInt)size;
  while (zlib->avail_out > 0 && !walk->ended) {
    size_t left = walk->limit - walk->offset;
    if (zlib->avail_in == 0) {
      zlib->next_in = walk->buffer;
      zlib->avail_in = (uInt)(left < BUFFER_SIZE ? left : BUFFER_SIZE);
      if (!read_stored(walk, walk->buffer, zlib->avail_in)) return false;
    }
    int status = inflate(zlib, Z_NO_FLUSH);
    walk->ended = status == Z_STREAM_END;
    if (status != Z_OK && !walk->ended)
      return damaged(status == Z_BUF_ERROR ? "compressed data is truncated" : "compressed data is corrupt");
  }
  return true;
}

/* NULL bytes are passed over. */
static bool take(Walk *walk, void *bytes, size_t size) {
  walk->position += size;
  if (!walk->packed) return read_stored(walk, bytes, size);
  for (size_t part; size > 0; size -= part) {
    part = bytes || size < BUFFER_SIZE ? size : BUFFER_SIZE;
    if (!inflate_some(walk, bytes ? bytes : walk->ignored, part)) return false;
    if (walk->zlib.avail_out > 0) return damaged("compressed data is truncated");
  }
  return true;
}

static uint32_t word_of(const Walk *walk, uint32_t stored) {
  return walk->swapped ? __builtin_bswap32(stored) : stored;
}

typedef struct Tag {
  uint32_t type, size;
  bool is_small; /* up to four bytes of data sit in the tag itself */
  uint32_t data;
} Tag;

static bool take_tag(Walk *walk, size_t end, Tag *tag) {
  uint32_t words[2];
  if (walk->position + TAG_SIZE > end) return damaged("a variable is truncated");
  if (!take(walk, words, sizeof words)) return false;
  uint32_t first = word_of(walk, words[0]);
  *tag = first >> 16 ? (Tag){first & 0xFFFF, first >> 16, true, words[1]}
                     : (Tag){.type = first, .size = word_of(walk, words[1])};
  return tag->size <= (tag->is_small ? sizeof tag->data : end - walk->position) ||
         damaged("a part of a variable claims more than the variable holds");
}

/* A tag and its data, which is kept in `bytes` unless that is NULL. */
static bool take_element(Walk *walk, size_t end, Tag *tag, void *bytes, size_t room) {
  if (!take_tag(walk, end, tag)) return false;
  if (bytes && tag->size > room) return damaged("a name or a list of dimensions is too long");
  if (tag->is_small) return !bytes || memcpy(bytes, &tag->data, tag->size);
  size_t padding = -(size_t)tag->size % TAG_SIZE, left = end - walk->position - tag->size;
  return take(walk, bytes, tag->size) && take(walk, NULL, padding < left ? padding : left);
}

static size_t size_of_type(uint32_t type) {
  static const unsigned char sizes[] = {
      [MAT_T_INT8] = 1,   [MAT_T_UINT8] = 1,  [MAT_T_INT16] = 2,  [MAT_T_UINT16] = 2, [MAT_T_INT32] = 4,
      [MAT_T_UINT32] = 4, [MAT_T_SINGLE] = 4, [MAT_T_DOUBLE] = 8, [MAT_T_INT64] = 8,  [MAT_T_UINT64] = 8};
  return type < sizeof sizes ? sizes[type] : 0;
}

typedef struct Head {
  uint32_t class;
  double count; /* of entries */
} Head;

typedef enum Place { AT_TOP, IN_CELL, IN_STRUCT } Place;

/* The name is kept only at the top. An opaque object has no dimensions. */
static bool take_head(Walk *walk, size_t end, Place place, Head *head) {
  uint32_t words[64] = {0};
  Tag tag;
  if (!take_element(walk, end, &tag, words, sizeof words)) return false;
  if (tag.type != MAT_T_UINT32 || tag.size != 8) return damaged("a variable has no flags");
  *head = (Head){.class = word_of(walk, words[0]) & 0xFF, .count = 1};
  if (head->class != MAT_C_OPAQUE) {
    if (!take_element(walk, end, &tag, words, sizeof words)) return false;
    if (tag.type != MAT_T_INT32 || tag.size < 8 || tag.size % 4)
      return unusual("a variable's dimensions are not 32-bit signed integers");
    for (size_t i = 0; i < tag.size / 4; i++) head->count = fmin(head->count * word_of(walk, words[i]), 1e30);
  }
  if (!take_element(walk, end, &tag, place == AT_TOP ? walk->name : NULL, NAME_SIZE - 1)) return false;
  if (place == AT_TOP) walk->name[tag.size] = 0;
  if (place == IN_STRUCT && tag.size > 0) return unusual("the value of a field has a name of its own");
  return tag.type == MAT_T_INT8 || unusual("a variable's name is not stored as 8-bit integers");
}

static bool take_numbers(Walk *walk, size_t end, double count) {
  Tag tag;
  return take_element(walk, end, &tag, NULL, 0) &&
         (size_of_type(tag.type) || damaged("numbers have an unknown type")) &&
         (count < 0 || tag.size == count * (double)size_of_type(tag.type) ||
          refuse("the file is damaged or truncated: a header claims %.0f entries, and there are %zu", count,
                 tag.size / size_of_type(tag.type)));
}

/* Some writers store no bytes for a text of one blank. */
static bool take_characters(Walk *walk, size_t end, double count) {
  Tag tag;
  if (!take_element(walk, end, &tag, NULL, 0)) return false;
  size_t unit = tag.type == MAT_T_UTF8 || tag.type == MAT_T_UINT8 ? 1 : 2;
  if (unit == 2 && tag.type != MAT_T_UTF16 && tag.type != MAT_T_UINT16)
    return unusual("a text is not UTF-8 or UTF-16");
  return tag.size >= count * (double)unit || count == 1 ||
         damaged("a text is shorter than its header claims");
}

static bool take_array(Walk *walk, size_t outer_end, int depth, Place place);

static bool take_members(Walk *walk, size_t end, int depth, Place place, double count) {
  if (depth == DEEPEST_NESTING) return refuse("cells and structs may nest at most %d deep", DEEPEST_NESTING);
  if (count * TAG_SIZE > (double)(end - walk->position))
    return damaged("a cell or struct claims more members than it holds");
  for (size_t i = 0; i < (size_t)count; i++)
    if (!take_array(walk, end, depth + 1, place)) return false;
  return true;
}

static bool take_fields(Walk *walk, size_t end, int depth, double count) {
  uint32_t stored = 0;
  Tag length, tag;
  if (!take_element(walk, end, &length, &stored, sizeof stored) || !take_element(walk, end, &tag, NULL, 0))
    return false;
  if (!length.is_small || length.type != MAT_T_INT32 || length.size != sizeof stored ||
      tag.type != MAT_T_INT8)
    return unusual("the names of a struct's fields have another form");
  uint32_t name_size = word_of(walk, stored), fields = name_size ? tag.size / name_size : 0;
  if (fields * name_size != tag.size) return damaged("the names of a struct's fields are cut short");
  return take_members(walk, end, depth, IN_STRUCT, count * fields);
}

/* The indices of a sparse matrix are checked once matio has read them. Objects are never read. */
static bool take_body(Walk *walk, size_t end, int depth, const Head *head) {
  switch (head->class) {
  case MAT_C_CELL: return take_members(walk, end, depth, IN_CELL, head->count);
  case MAT_C_STRUCT: return take_fields(walk, end, depth, head->count);
  case MAT_C_CHAR: return head->count == 0 || take_characters(walk, end, head->count);
  case MAT_C_SPARSE:
    for (int part = 0; part < 3; part++)
      if (!take_numbers(walk, end, -1)) return false;
    return true;
  case MAT_C_OBJECT:
  case MAT_C_FUNCTION:
  case MAT_C_OPAQUE: return true;
  default:
    if (head->class < MAT_C_DOUBLE || head->class > MAT_C_UINT64)
      return damaged("a variable has an unknown class");
    return head->count == 0 || take_numbers(walk, end, head->count);
  }
}

static bool take_array(Walk *walk, size_t outer_end, int depth, Place place) {
  Tag tag;
  Head head;
  const char *rest;
  if (!take_tag(walk, outer_end, &tag)) return false;
  if (tag.type != MAT_T_MATRIX || tag.is_small)
    return damaged("it has something else where a variable should be");
  if (tag.size == 0) return true;
  size_t end = walk->position + tag.size;
  if (!take_head(walk, end, place, &head)) return false;
  if (depth == 0 && !name_is_wanted(walk->name, walk->wanted, &rest)) return true;
  if (!take_body(walk, end, depth, &head) || !take(walk, NULL, end - walk->position)) return false;
  /* zlib compares its checksum only at the end of the stream. */
  unsigned char beyond[TAG_SIZE];
  return depth > 0 || !walk->packed ||
         (inflate_some(walk, beyond, sizeof beyond) &&
          (walk->ended || damaged("compressed data is too long")));
}

static bool take_packed_array(Walk *walk, size_t size) {
  walk->zlib = (z_stream){0};
  if (inflateInit(&walk->zlib) != Z_OK) return refuse_as_system();
  walk->packed = true;
  walk->ended = false;
  bool ok = take_array(walk, walk->position + size * MOST_INFLATION, 0, AT_TOP);
  walk->packed = false;
  inflateEnd(&walk->zlib);
  return ok;
}

static bool take_version_5(Walk *walk) {
  size_t start = walk->offset, file_size = walk->input->size;
  uint32_t words[2];
  if (!take(walk, words, sizeof words)) return false;
  size_t size = word_of(walk, words[1]), end = walk->offset + size;
  if (!input_can_hold(walk->input, (double)end)) return false;
  bool packed = word_of(walk, words[0]) == MAT_T_COMPRESSED;
  if (!packed) walk->offset = start;
  walk->position = 0;
  walk->limit = end;
  bool ok = packed ? take_packed_array(walk, size) : take_array(walk, end - start, 0, AT_TOP);
  walk->offset = end;
  walk->limit = file_size;
  return ok;
}

static bool is_not_mat(void) {
  return refuse("it is damaged or is not a MAT-file; for text from save -ascii give format = \"txt\", and in "
                "Octave use save -v7");
}

/* Five words: a type whose decimal digits are byte order, 0, precision and form; the rows and columns;
 * whether it is complex; and the size of the name. */
static bool take_version_4(Walk *walk, Listed *listed) {
  enum { FORM_SPARSE = 2 };
  static const unsigned char sizes[] = {8, 4, 4, 2, 2, 1};
  uint32_t words[5];
  if (!take(walk, words, sizeof words)) return false;
  walk->swapped = words[0] / 1000 != HOST_IS_BIG_ENDIAN || (HOST_IS_BIG_ENDIAN && words[0] == 0);
  for (size_t i = 0; i < 5; i++) words[i] = word_of(walk, words[i]);
  uint32_t precision = words[0] % 1000 / 10;
  if (words[0] >= 2000 || precision >= sizeof sizes || words[0] % 10 > FORM_SPARSE || words[3] > 1 ||
      words[4] < 1 || words[4] >= NAME_SIZE)
    return is_not_mat();
  if (!take(walk, walk->name, words[4])) return false;
  walk->name[words[4]] = 0;
  if (words[0] % 10 == FORM_SPARSE)
    *listed = (Listed){NULL,
                       walk->offset,
                       words[1],
                       words[2] + words[3],
                       {"ffiiuu"[precision], sizes[precision], walk -> swapped}};
  double bytes = (double)words[1] * words[2] * sizes[precision] * (words[3] + 1);
  return input_can_hold(walk->input, (double)walk->offset + bytes) && take(walk, NULL, (size_t)bytes);
}

/* HDF5 notices truncation itself, but cannot be asked for the cause. Its superblock gives the size. */
static bool check_hdf5_size(Walk *walk) {
  enum { SUPERBLOCK = 512 };
  unsigned char block[56];
  if (!take(walk, NULL, SUPERBLOCK - HEADER_SIZE) || !take(walk, block, sizeof block)) return false;
  if (memcmp(block, "\x89HDF", 4) != 0) return damaged("it has no HDF5 data");
  int version = block[8], address_size = block[version < 2 ? 13 : 9];
  if (address_size != 8) return true;
  const unsigned char *end = block + (version == 0 ? 40 : version == 1 ? 44 : 28);
  double size = 0;
  for (int i = 7; i >= 0; i--) size = 256 * size + end[i];
  return input_can_hold(walk->input, size);
}

/* Gives the version, or 0. Text starts the header of the later versions, and a small integer version 4. */
static int take_header(Walk *walk) {
  unsigned char header[HEADER_SIZE];
  if (!take(walk, header, 4)) return 0;
  walk->offset = 0;
  if (memchr(header, 0, 4)) return MAT_FT_MAT4;
  if (walk->limit < HEADER_SIZE && memcmp(header, "MATL", 4) != 0) return is_not_mat();
  if (!take(walk, header, sizeof header)) return 0;
  bool big = memcmp(header + 126, "MI", 2) == 0;
  int version = header[big ? 124 : 125] << 8;
  walk->swapped = big != HOST_IS_BIG_ENDIAN;
  if ((big || memcmp(header + 126, "IM", 2) == 0) && (version == MAT_FT_MAT5 || version == MAT_FT_MAT73))
    return version;
  return is_not_mat();
}

static bool take_all(Walk *walk, Outline *outline) {
  int version = take_header(walk);
  outline->is_hdf5 = version == MAT_FT_MAT73;
  if (outline->is_hdf5) return check_hdf5_size(walk);
  while (version && walk->offset < walk->limit) {
    Listed details = {0};
    walk->name[0] = 0;
    if (!(version == MAT_FT_MAT4 ? take_version_4(walk, &details) : take_version_5(walk))) {
      if (walk->name[0]) error_prefix("variable '%s'", excerpt(span_of(walk->name)).text);
      return false;
    }
    if (!outline_add(outline, walk->name, details)) return false;
  }
  return version;
}

bool outline_read(Outline *outline, const Input *input, const char *wanted) {
  Walk *walk = allocate(1, sizeof *walk);
  if (!walk) return false;
  walk->input = input;
  walk->wanted = wanted;
  walk->limit = input->size;
  bool ok = take_all(walk, outline);
  deallocate(walk);
  return ok;
}

bool outline_add(Outline *outline, const char *name, Listed details) {
  if (!reserve(&outline->variables, &outline->capacity, outline->count + 1, sizeof details) ||
      !(details.name = copy_string(name)))
    return false;
  outline->variables[outline->count++] = details;
  return true;
}

void outline_free(Outline *outline) {
  for (size_t i = 0; i < outline->count; i++) deallocate(outline->variables[i].name);
  deallocate(outline->variables);
}
