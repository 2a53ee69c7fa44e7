/* Johnson's dynamic programme (J. Comput. Graph. Stat. 22, 2013), with weights. The best cost of the entries
 * so far, as a function of the last one, has a piecewise linear derivative. Each new entry clips that to
 * [-penalty, penalty] and adds a line, so its knots come and go only at the two ends. */
#include "mappings/functions/taut_line.h"
#include "mappings/linear/arithmetic.h"

typedef struct Piece {
  double slope, offset;
} Piece;

/* The derivative changes by this piece on passing `at` from the left. */
typedef struct Knot {
  double at;
  Piece change;
} Knot;

typedef struct Line {
  size_t size;
  double penalty;
  const double *weights; /* may be NULL */
  double *x, *y;
  double *lo, *hi; /* where the derivative is clipped: y_i is y_(i+1) brought between them */
  Knot *knots;     /* room for 2 size */
} Line;

enum { DOUBLES_PER_ENTRY = 4 + 2 * sizeof(Knot) / sizeof(double) };

static double weight_at(const Line *line, size_t i) {
  return line->weights ? line->weights[i] : 1;
}

static double piece_at(Piece piece, double y) {
  return piece.slope * y + piece.offset;
}

static Piece plus(Piece a, double sign, Piece b) {
  return (Piece){a.slope + sign * b.slope, a.offset + sign * b.offset};
}

/* Rounding could take a slope below the weight that was just added to it. */
static double reaches(Piece piece, double level, double weight) {
  return (level - piece.offset) / (piece.slope > weight ? piece.slope : weight);
}

static void find_clips(const Line *line) {
  Knot *first = line->knots + line->size, *end = first;
  for (size_t i = 0; i < line->size; i++) {
    double weight = weight_at(line, i), carried = i > 0 ? line->penalty : 0,
           clip = i + 1 < line->size ? line->penalty : 0;
    Piece left = {weight, -weight * line->x[i] - carried}, right = {weight, -weight * line->x[i] + carried};
    for (; first < end && piece_at(left, first->at) < -clip; first++) left = plus(left, 1, first->change);
    for (; first < end && piece_at(right, end[-1].at) > clip; end--) right = plus(right, -1, end[-1].change);
    line->lo[i] = reaches(left, -clip, weight);
    line->hi[i] = reaches(right, clip, weight);
    *--first = (Knot){line->lo[i], {left.slope, left.offset + clip}};
    *end++ = (Knot){line->hi[i], {-right.slope, clip - right.offset}};
  }
}

/* A flat run's level, from its entries and the pull of the jumps at its ends. Unlike the clips, it has not
 * gathered rounding along the line. */
static double level_of(const Line *line, size_t first, size_t end, double pull) {
  double mass = 0, moment = 0;
  for (size_t i = first; i < end; i++) {
    mass += weight_at(line, i);
    moment += weight_at(line, i) * (line->x[i] - line->x[first]);
  }
  return line->x[first] + (moment + pull) / mass;
}

static void fill(double *y, size_t first, size_t end, double level) {
  for (size_t i = first; i < end; i++) y[i] = level;
}

/* Whether the penalty flattens the whole line. A far larger one would swallow x in the pieces' offsets. */
static bool flattens(const Line *line, double mean) {
  double force = 0;
  for (size_t i = 0; i + 1 < line->size; i++)
    if (fabs(force += weight_at(line, i) * (line->x[i] - mean)) > line->penalty) return false;
  return true;
}

static void solve_line(const Line *line) {
  double mean = level_of(line, 0, line->size, 0);
  if (!isfinite(mean) || isnan(line->penalty) || flattens(line, mean)) {
    fill(line->y, 0, line->size, isfinite(mean) && !isnan(line->penalty) ? mean : NAN);
    return;
  }
  find_clips(line);
  double y = line->lo[line->size - 1], pull_of_next = 0;
  size_t end = line->size;
  for (size_t i = end - 1; i-- > 0;) {
    if (y >= line->lo[i] && y <= line->hi[i]) continue;
    double pull = y < line->lo[i] ? line->penalty : -line->penalty;
    fill(line->y, i + 1, end, level_of(line, i + 1, end, pull + pull_of_next));
    y = y < line->lo[i] ? line->lo[i] : line->hi[i];
    pull_of_next = -pull;
    end = i + 1;
  }
  fill(line->y, 0, end, level_of(line, 0, end, pull_of_next));
}

static size_t line_size(const Space *space, Direction direction) {
  return space->form != SPACE_GRID ? space->size : direction == ALONG_ROWS ? space->columns : space->rows;
}

static bool solve_lines(const RoutineCall *call, Direction direction) {
  size_t size = line_size(call->space, direction), lines = call->space->size / size;
  size_t between_entries = direction == ALONG_ROWS ? 1 : lines,
         between_lines = direction == ALONG_ROWS ? size : 1;
  double *memory = call->workspace;
  Line line = {size,          *call->inputs[1],  space_weights(call->space), memory,
               memory + size, memory + 2 * size, memory + 3 * size,          (Knot *)(memory + 4 * size)};
  for (size_t k = 0; k < lines; k++) {
    for (size_t i = 0; i < size; i++) line.x[i] = call->inputs[0][k * between_lines + i * between_entries];
    solve_line(&line);
    for (size_t i = 0; i < size; i++) call->output[k * between_lines + i * between_entries] = line.y[i];
  }
  return true;
}

static bool run_rows(const RoutineCall *call) {
  return solve_lines(call, ALONG_ROWS);
}

static bool run_columns(const RoutineCall *call) {
  return solve_lines(call, ALONG_COLUMNS);
}

Node *straighten(Node *x, Node *penalty, Direction direction) {
  static const Routine routines[] = {{"total variation of rows", run_rows, false},
                                     {"total variation of columns", run_columns, false}};
  if (!x || !x->space) return x;
  size_t doubles = DOUBLES_PER_ENTRY * line_size(x->space, direction);
  return call_routine(&routines[direction], NULL, x->space, doubles * sizeof(double), 2,
                      (Node *[]){x, penalty});
}
