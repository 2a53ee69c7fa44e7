#include "checks/schedules/expansion.h"

static void set_series(Expansion *result, Series series) {
  result->known = result->smooth = true;
  result->above = series;
  result->below = series_constant(exactly(1));
}

void expand_constant(Expansion *result, Interval value) {
  set_series(result, series_constant(value));
  result->known = !is_exact(value) || isfinite(value.low);
}

void expand_index(Expansion *result) {
  set_series(result, series_of((Order){{.power = 1}, exactly(1), true}));
}

void expand_range(Expansion *result, Interval range) {
  set_series(result, series_of((Order){.factor = range}));
  result->known = is_bounded(range);
  result->smooth = false;
}

static Order lead_of(Tail *tail, const Expansion *a) {
  Order above = series_lead(tail, &a->above);
  return order_product(tail, above, order_inverse(tail, series_lead(tail, &a->below)));
}

bool expansion_lead(const Expansion *expansion, double from, Order *lead) {
  Tail tail = {from, !expansion->known};
  if (!tail.lost) *lead = lead_of(&tail, expansion);
  return !tail.lost;
}

Interval expansion_range(const Expansion *expansion, double from) {
  Order lead;
  return expansion_lead(expansion, from, &lead) ? order_range(&(Tail){from, false}, lead) : any_number();
}

/* ---- Rational operations. The result is none of the operands. ---- */

static bool has_denominator(const Expansion *a) {
  return a->below.count != 1;
}

/* A denominator of one order is divided out, so the only one that is kept is 1. */
static void set_quotient(Tail *tail, Expansion *result, Series above, Series below) {
  tail->lost |= below.count == 0;
  if (below.count == 1) below = series_of(order_inverse(tail, below.orders[0]));
  set_series(result, below.count == 1 ? series_product(tail, &above, &below) : above);
  if (below.count > 1) result->below = below;
}

static void multiply(Tail *tail, Expansion *result, const Expansion *a, const Expansion *b) {
  Series above = series_product(tail, &a->above, &b->above);
  set_quotient(tail, result, above, series_product(tail, &a->below, &b->below));
}

static void divide_by(Tail *tail, Expansion *result, const Expansion *a, const Expansion *b) {
  tail->lost |= !sure_sign(lead_of(tail, b).factor);
  Series above = series_product(tail, &a->above, &b->below);
  set_quotient(tail, result, above, series_product(tail, &a->below, &b->above));
}

static void add_multiple(Tail *tail, Expansion *result, const Expansion *a, double sign, const Expansion *b) {
  Series above = series_product(tail, &a->above, &b->below),
         other = series_product(tail, &b->above, &a->below);
  for (size_t i = 0; i < other.count; i++) {
    other.orders[i].factor = interval_product(exactly(sign), other.orders[i].factor);
    series_add(tail, &above, other.orders[i]);
  }
  set_quotient(tail, result, above, series_product(tail, &a->below, &b->below));
}

static void scale(Tail *tail, Expansion *result, double factor, const Expansion *a) {
  Expansion constant;
  expand_constant(&constant, exactly(factor));
  multiply(tail, result, &constant, a);
}

/* ---- Powers and logarithms ---- */

static bool is_number_itself(const Expansion *a, double *number) {
  const Order *only = &a->above.orders[0];
  *number = a->above.count ? only->factor.low : 0;
  return !has_denominator(a) && a->above.count <= 1 &&
         (a->above.count == 0 || (only->steady && is_exact(only->factor) && growth_trend(only->growth) == 0));
}

static void exponential(Tail *tail, Expansion *result, const Expansion *a) {
  Series exponent = has_denominator(a) ? series_of(lead_of(tail, a)) : a->above;
  Order value = {.factor = exactly(1), .steady = true};
  for (const Order *o = exponent.orders; o < exponent.orders + exponent.count; o++) {
    Growth g = o->growth;
    Order next = {.factor = exactly(1), .steady = o->steady};
    bool is_plain = o->steady && is_exact(o->factor) && g.rate == 0;
    if (growth_trend(g) <= 0) {
      Interval range = order_range(tail, *o);
      next = (Order){.factor = {exp(range.low), exp(range.high)}, .steady = o->steady && !growth_trend(g)};
    } else if (is_plain && g.log_power == 0) {
      next.growth = (Growth){.rate = o->factor.low, .root = g.power};
    } else {
      next.growth.power = o->factor.low;
      tail->lost |= !is_plain || g.power != 0 || g.log_power != 1;
    }
    value = order_product(tail, value, next);
  }
  tail->lost |= !sure_sign(value.factor) || !is_bounded(value.factor);
  set_series(result, series_of(value));
}

static void add_unless_zero(Tail *tail, Series *series, Order order) {
  if (series_of(order).count) series_add(tail, series, order);
}

static void logarithm(Tail *tail, Expansion *result, const Expansion *a) {
  Order lead = lead_of(tail, a);
  Growth g = lead.growth;
  tail->lost |= sure_sign(lead.factor) <= 0 || g.log_power != 0;
  Series series = series_of((Order){{0}, {log(lead.factor.low), log(lead.factor.high)}, lead.steady});
  add_unless_zero(tail, &series, (Order){{.log_power = 1}, exactly(g.power), true});
  add_unless_zero(tail, &series, (Order){{.power = g.root}, exactly(g.rate), true});
  set_series(result, series);
}

static void whole_power(Tail *tail, Expansion *result, const Expansion *base, int exponent) {
  expand_constant(result, exactly(1));
  for (int i = 0; i < exponent || i < -exponent; i++) {
    Expansion so_far = *result;
    (exponent > 0 ? multiply : divide_by)(tail, result, &so_far, base);
  }
}

static void fixed_power(Tail *tail, Expansion *result, const Expansion *base, double exponent) {
  if (exponent == floor(exponent) && fabs(exponent) <= 3) {
    whole_power(tail, result, base, (int)exponent);
    return;
  }
  Order lead = lead_of(tail, base);
  tail->lost |= sure_sign(lead.factor) <= 0;
  lead.growth = growth_raised(lead.growth, exponent);
  lead.factor = interval_power(lead.factor, exactly(exponent));
  tail->lost |= !sure_sign(lead.factor);
  set_series(result, series_of(lead));
}

static void any_power(Tail *tail, Expansion *result, const Expansion *base, const Expansion *exponent) {
  double number;
  if (is_number_itself(exponent, &number)) {
    fixed_power(tail, result, base, number);
    return;
  }
  Expansion log_base, product;
  logarithm(tail, &log_base, base);
  multiply(tail, &product, exponent, &log_base);
  exponential(tail, result, &product);
}

/* ---- Choices, which must fall the same way all through the tail ---- */

static int settled_sign(Tail *tail, const Expansion *a) {
  int sign = sure_sign(lead_of(tail, a).factor);
  tail->lost |= sign == 0 && a->above.count > 0;
  return sign;
}

static void compare(Tail *tail, Expansion *result, Operation operation, const Expansion *a,
                    const Expansion *b) {
  add_multiple(tail, result, a, -1, b);
  int sign = settled_sign(tail, result);
  if (operation == OP_MIN || operation == OP_MAX)
    *result = (sign < 0) == (operation == OP_MIN) ? *a : *b;
  else
    expand_constant(result, exactly(operate_on_numbers(operation, sign, 0, 0)));
}

static void round_down(Tail *tail, Expansion *result, const Expansion *a) {
  Expansion fraction;
  expand_range(&fraction, (Interval){0, 1});
  add_multiple(tail, result, a, -1, &fraction);
}

static void apply_rule(Tail *tail, Expansion *result, Operation operation, const Expansion *const *operands) {
  const Expansion *a = operands[0], *b = operands[1];
  switch (operation) {
  case OP_NEGATE: scale(tail, result, -1, a); break;
  case OP_ABS: scale(tail, result, settled_sign(tail, a), a); break;
  case OP_FLOOR: round_down(tail, result, a); break;
  case OP_SQRT: fixed_power(tail, result, a, 0.5); break;
  case OP_EXP: exponential(tail, result, a); break;
  case OP_LOG: logarithm(tail, result, a); break;
  case OP_POW: any_power(tail, result, a, b); break;
  case OP_ADD: add_multiple(tail, result, a, 1, b); break;
  case OP_SUB: add_multiple(tail, result, a, -1, b); break;
  case OP_MUL: multiply(tail, result, a, b); break;
  case OP_DIV:
  case OP_RATIO: divide_by(tail, result, a, b); break;
  case OP_MIN:
  case OP_MAX:
  case OP_LESS:
  case OP_LESS_EQUAL:
  case OP_EQUAL:
  case OP_NOT_EQUAL: compare(tail, result, operation, a, b); break;
  case OP_WHERE: *result = settled_sign(tail, a) ? *b : *operands[2]; break;
  default: tail->lost = true;
  }
}

void expand_operation(Expansion *result, double from, Operation operation, const Expansion *const *operands) {
  Tail tail = {from, false};
  bool smooth = operation != OP_FLOOR;
  for (int i = 0; i < operation_operands(operation); i++) {
    tail.lost |= !operands[i]->known;
    smooth &= operands[i]->smooth;
  }
  if (!tail.lost) apply_rule(&tail, result, operation, operands);
  result->known = !tail.lost;
  result->smooth = smooth;
}

/* The difference of a smooth sequence is the sequence times the difference of its logarithm. That of one
 * which converges is smaller than 1/n. */
void expand_change(Expansion *result, double from, const Expansion *a) {
  Order lead;
  double number;
  result->known = false;
  if (isfinite(from) || !expansion_lead(a, from, &lead) || !a->smooth) return;
  Growth g = lead.growth;
  bool is_constant = is_number_itself(a, &number);
  if (g.root > 1 && g.rate != 0) return;
  Order slope = g.rate == 0 && g.power == 0 && g.log_power != 0
                    ? (Order){{.power = -1, .log_power = -1}, exactly(g.log_power), false}
                : g.rate == 0 ? (Order){{.power = -1}, exactly(g.power), false}
                : g.root == 1 ? (Order){{0}, exactly(expm1(-g.rate)), false}
                              : (Order){{.power = g.root - 1}, exactly(g.rate * g.root), false};
  Order change = order_product(&(Tail){from, false}, lead, slope);
  change.factor = interval_operate(OP_ABS, (Interval[3]){change.factor});
  set_series(result, is_constant ? series_constant(exactly(0)) : series_of(change));
}
