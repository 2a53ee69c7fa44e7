/* The parallel-beam Radon transform by Joseph's method: a ray is followed from row to row, or from column to
 * column if it is nearer the horizontal, and the image is interpolated along each of those lines. */
#include "kernels/parts.h"
#include "mappings/linear/routine_map.h"

#include <string.h>

enum { MARGIN = 3 }; /* zeros on each side of a line, so that no ray needs a test */
enum { ROWS, COLUMNS };

/* Ray t meets line l at the position first + l * per_line + t * per_ray, in pixels from the line's first. */
typedef struct View {
  int crosses;
  double first, per_line, per_ray;
} View;

typedef struct Radon {
  RoutineMap map;
  size_t lines[2]; /* how many rows and columns; the other number is their length */
  size_t angles, rays;
  View views[];
} Radon;

typedef struct Job {
  const Radon *radon;
  double *lines[2]; /* the image row by row and column by column, with margins */
  const double *given;
  double *output;
  size_t parts;
} Job;

static size_t room_of(const Radon *radon, int kind) {
  return radon->lines[!kind] + 2 * (size_t)MARGIN;
}

static double *line_of(const Job *job, int kind, size_t line) {
  return job->lines[kind] + line * room_of(job->radon, kind);
}

/* The rays that meet a line, and where ray 0 would, counting the margin. */
typedef struct Crossing {
  int begin, end;
  double start;
} Crossing;

static Crossing crossing_of(const Radon *radon, const View *view, size_t line) {
  double start = view->first + (double)line * view->per_line, rays = (double)radon->rays;
  double a = (-1 - start) / view->per_ray, b = ((double)radon->lines[!view->crosses] - start) / view->per_ray;
  return (Crossing){(int)fmin(fmax(ceil(fmin(a, b)), 0), rays),
                    (int)fmin(fmax(floor(fmax(a, b)) + 1, 0), rays), start + MARGIN};
}

static void project_views(const void *context, size_t part) {
  const Job *job = context;
  const Radon *radon = job->radon;
  for (size_t a = part; a < radon->angles; a += job->parts) {
    const View view = radon->views[a];
    double *restrict sums = memset(job->output + a * radon->rays, 0, radon->rays * sizeof(double));
    for (size_t l = 0; l < radon->lines[view.crosses]; l++) {
      const double *line = line_of(job, view.crosses, l);
      Crossing crossing = crossing_of(radon, &view, l);
#pragma omp simd
      for (int t = crossing.begin; t < crossing.end; t++) {
        double position = crossing.start + t * view.per_ray;
        int k = (int)position;
        sums[t] += line[k] + (position - k) * (line[k + 1] - line[k]);
      }
    }
    for (size_t t = 0; t < radon->rays; t++) sums[t] *= fabs(view.per_ray);
  }
}

/* Each line belongs to one part, so the sums are the same for any number of threads. */
static void spread_views(const void *context, size_t part) {
  const Job *job = context;
  const Radon *radon = job->radon;
  for (size_t a = 0; a < radon->angles; a++) {
    const View view = radon->views[a];
    const double *values = job->given + a * radon->rays;
    size_t lines = radon->lines[view.crosses], end = part_start(lines, job->parts, part + 1);
    for (size_t l = part_start(lines, job->parts, part); l < end; l++) {
      double *restrict line = line_of(job, view.crosses, l);
      Crossing crossing = crossing_of(radon, &view, l);
      for (int t = crossing.begin; t < crossing.end; t++) {
        double position = crossing.start + t * view.per_ray, value = values[t] * fabs(view.per_ray);
        int k = (int)position;
        double share = (position - k) * value;
        line[k] += value - share;
        line[k + 1] += share;
      }
    }
  }
}

static Job job_for(const RoutineCall *call) {
  const Radon *radon = extra_of(call);
  double *rows = memset(call->workspace, 0, radon->map.workspace_bytes);
  double work = 30 * (double)radon->angles * (double)radon->lines[ROWS] * (double)radon->lines[COLUMNS];
  return (Job){radon,
               {rows, rows + radon->lines[ROWS] * room_of(radon, ROWS)},
               call->inputs[0],
               call->output,
               parts_for(work, radon->angles)};
}

static bool run_radon(const RoutineCall *call) {
  Job job = job_for(call);
  const double *pixel = job.given;
  for (size_t i = 0; i < job.radon->lines[ROWS]; i++)
    for (size_t j = 0; j < job.radon->lines[COLUMNS]; j++)
      line_of(&job, ROWS, i)[MARGIN + j] = line_of(&job, COLUMNS, j)[MARGIN + i] = *pixel++;
  run_parts(job.parts, project_views, &job);
  return true;
}

static bool run_transposed(const RoutineCall *call) {
  Job job = job_for(call);
  run_parts(job.parts, spread_views, &job);
  double *pixel = job.output;
  for (size_t i = 0; i < job.radon->lines[ROWS]; i++)
    for (size_t j = 0; j < job.radon->lines[COLUMNS]; j++)
      *pixel++ = line_of(&job, ROWS, i)[MARGIN + j] + line_of(&job, COLUMNS, j)[MARGIN + i];
  return true;
}

/* A ray is x cos + y sin = s, where x runs with the columns and y against the rows, all three from the
 * middle. */
static View view_at(const Radon *radon, double angle) {
  double cosine = cos(angle), sine = sin(angle);
  int crosses = fabs(cosine) >= fabs(sine) ? ROWS : COLUMNS;
  View view = crosses == ROWS ? (View){ROWS, 0, sine / cosine, 1 / cosine}
                              : (View){COLUMNS, 0, cosine / sine, -1 / sine};
  view.first = ((double)(radon->lines[!crosses] - 1) - (double)(radon->lines[crosses] - 1) * view.per_line -
                (double)(radon->rays - 1) * view.per_ray) /
               2;
  return view;
}

/* Enough to cover the diagonal, and in line with the columns at angle 0. */
static double default_rays(const Space *grid) {
  double columns = (double)grid->columns;
  return columns + 2 * ceil((hypot((double)grid->rows, columns) - columns) / 2);
}

static Value *make_radon(const Arguments *arguments) {
  static const Routine product = {"radon", run_radon, false},
                       transposed = {"radon_adjoint", run_transposed, false};
  const Space *grid = (const Space *)arguments->values[0];
  const Value *angles = arguments->values[1];
  if (grid->form != SPACE_GRID) return fail("'grid': expected an op.grid, got %s", brief(grid).text);
  if (grid->rows > LARGEST_SIZE / 4 || grid->columns > LARGEST_SIZE / 4)
    return fail("'grid': a side may have at most %d pixels", LARGEST_SIZE / 4);
  if (is_number(angles) && !takes_count.fits(angles))
    return fail("'angles': expected how many, or a list of them in radians, got %s", brief(angles).text);
  size_t count = is_number(angles) ? (size_t)opial_as_number(angles) : opial_size(angles);
  Space *range = space_grid(count, (size_t)number_argument(arguments, "detectors", default_rays(grid)));
  Mapping *mapping =
      routine_map_new(&product, &transposed, grid, range, sizeof(Radon) + count * sizeof(View));
  release(range);
  if (!mapping) return NULL;
  Radon *radon = mapping->extra;
  radon->lines[ROWS] = grid->rows;
  radon->lines[COLUMNS] = grid->columns;
  radon->angles = count;
  radon->rays = mapping->range->columns;
  radon->map.workspace_bytes =
      (grid->rows * room_of(radon, ROWS) + grid->columns * room_of(radon, COLUMNS)) * sizeof(double);
  for (size_t a = 0; a < count; a++)
    radon->views[a] =
        view_at(radon, is_number(angles) ? M_PI * (double)a / (double)count : opial_entries(angles)[a]);
  return &mapping->head;
}

const Entry radon_entries[] = {
    {.name = "radon",
     .summary =
         "The parallel-beam Radon transform: integrals of an image along lines, as a grid with a row for "
         "each angle and a column for each detector. Pixels and detectors are 1 apart, x runs right and y "
         "up, and x, y and s are 0 in the middle. Angle 0 gives the sums of the columns.",
     .formula = "(Rx)(angle, s) = the integral along x cos(angle) + y sin(angle) = s",
     .source = "Joseph, An improved algorithm for reprojecting rays through pixel images (1982)",
     .returns = "opial.Mapping",
     .positional = 2,
     .parameters = PARAMETERS(
         REQUIRED("grid", takes_space, "the image's op.grid"),
         REQUIRED("angles", takes_point, "a list in radians, or how many to spread evenly over [0, pi)"),
         OPTION("detectors", takes_count, "enough for the diagonal", "how many rays at each angle")),
     .make = make_radon},
    {0},
};
