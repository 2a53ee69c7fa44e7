#include "checks/schedules/growth.h"

#include <string.h>

/* 1/6 + 1/3 is meant to be 1/2, and 3 * 0.1 - 0.3 to be 0. */
static double sum_as_meant(double a, double b) {
  return fabs(a + b) <= 1e-14 * fabs(a) && isfinite(a) ? 0 : a + b;
}

static int sign_of(double value) {
  return (value > 0) - (value < 0);
}

int growth_trend(Growth g) {
  return sign_of(g.rate != 0 ? g.rate : g.power != 0 ? g.power : g.log_power);
}

bool growth_is_summable(Growth g) {
  return growth_trend((Growth){g.rate, g.root, sum_as_meant(g.power, 1), sum_as_meant(g.log_power, 1)}) < 0;
}

Growth growth_raised(Growth g, double exponent) {
  return (Growth){g.rate * exponent, g.root, g.power * exponent, g.log_power * exponent};
}

static Growth growth_product(Tail *tail, Growth a, Growth b) {
  tail->lost |= a.rate != 0 && b.rate != 0 && a.root != b.root;
  return (Growth){sum_as_meant(a.rate, b.rate), a.rate != 0 ? a.root : b.root, sum_as_meant(a.power, b.power),
                  sum_as_meant(a.log_power, b.log_power)};
}

static Growth growth_quotient(Tail *tail, Growth a, Growth b) {
  return growth_product(tail, a, growth_raised(b, -1));
}

/* The largest value in the tail of a growth that tends to zero. It is the first, if the slope of its
 * logarithm is already negative for good. */
static double peak(const Tail *tail, Growth g) {
  if (isinf(tail->from)) return 0;
  double log_n = log(tail->from), exponent = g.rate == 0 ? 0 : g.rate * pow(tail->from, g.root);
  if (exponent * g.root + g.power + fmax(g.log_power, 0) / log_n > 0) return INFINITY;
  return exp(exponent + g.power * log_n + (g.log_power == 0 ? 0 : g.log_power * log(log_n)));
}

Interval order_range(const Tail *tail, Order order) {
  int trend = growth_trend(order.growth);
  if (trend == 0) return order.factor;
  if (trend < 0) return interval_product(order.factor, (Interval){0, peak(tail, order.growth)});
  if (!sure_sign(order.factor)) return any_number();
  return interval_product(order.factor,
                          (Interval){1 / peak(tail, growth_raised(order.growth, -1)), INFINITY});
}

Order order_product(Tail *tail, Order a, Order b) {
  return (Order){growth_product(tail, a.growth, b.growth), interval_product(a.factor, b.factor),
                 a.steady && b.steady};
}

Order order_inverse(Tail *tail, Order order) {
  tail->lost |= !sure_sign(order.factor);
  return (Order){growth_raised(order.growth, -1), interval_inverse(order.factor), order.steady};
}

Series series_of(Order order) {
  Series series;
  series.count = !(order.steady && order.factor.low == 0 && order.factor.high == 0);
  series.orders[0] = order;
  return series;
}

Series series_constant(Interval value) {
  return series_of((Order){.factor = value, .steady = true});
}

static void absorb(Tail *tail, Order *faster, Order slower) {
  slower.growth = growth_quotient(tail, slower.growth, faster->growth);
  faster->factor = interval_sum(faster->factor, order_range(tail, slower));
  faster->steady = false;
}

/* Factors that only tend to opposite limits leave something behind, whose order is not known. So only steady
 * ones cancel. */
static void merge(Series *series, size_t index, Order order) {
  Order *same = &series->orders[index];
  same->factor = is_exact(same->factor) && is_exact(order.factor)
                     ? exactly(sum_as_meant(same->factor.low, order.factor.low))
                     : interval_sum(same->factor, order.factor);
  same->steady &= order.steady;
  if (series_of(*same).count == 0) memmove(same, same + 1, (--series->count - index) * sizeof *same);
}

void series_add(Tail *tail, Series *series, Order order) {
  size_t at = 0;
  for (; at < series->count; at++) {
    int trend = growth_trend(growth_quotient(tail, order.growth, series->orders[at].growth));
    if (trend > 0) break;
    if (trend < 0) continue;
    merge(series, at, order);
    return;
  }
  Order all[MOST_ORDERS + 1];
  memcpy(all, series->orders, at * sizeof order);
  all[at] = order;
  memcpy(all + at + 1, series->orders + at, (series->count - at) * sizeof order);
  if (series->count == MOST_ORDERS)
    absorb(tail, &all[MOST_ORDERS - 1], all[MOST_ORDERS]);
  else
    series->count++;
  memcpy(series->orders, all, series->count * sizeof order);
}

Series series_product(Tail *tail, const Series *a, const Series *b) {
  Series product;
  product.count = 0;
  for (size_t i = 0; i < a->count; i++)
    for (size_t j = 0; j < b->count; j++)
      series_add(tail, &product, order_product(tail, a->orders[i], b->orders[j]));
  return product;
}

Order series_lead(Tail *tail, const Series *series) {
  if (series->count == 0) return (Order){.steady = true};
  Order lead = series->orders[0];
  for (size_t i = 1; i < series->count; i++) absorb(tail, &lead, series->orders[i]);
  return lead;
}
