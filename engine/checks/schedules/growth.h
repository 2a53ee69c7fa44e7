/* Sums of orders of growth, such as 2 + [-1, 0] / n: the parts of an expansion. */
#pragma once
#include "checks/schedules/interval.h"

#include <stddef.h>

/* The sequence exp(rate n^root) n^power log(n)^log_power. All zeros is the sequence 1. */
typedef struct Growth {
  double rate, root, power, log_power;
} Growth;

/* A growth times a factor. Unless it is `steady`, the factor may move within its interval as n does. */
typedef struct Order {
  Growth growth;
  Interval factor;
  bool steady;
} Order;

enum { MOST_ORDERS = 6 };

/* The fastest growth comes first. With no orders it is zero. */
typedef struct Series {
  size_t count;
  Order orders[MOST_ORDERS];
} Series;

/* The steps that are spoken of: all n >= from, which is at least 3. If `from` is infinite, the interval of a
 * factor holds only its limit points. A result that cannot be written as a series sets `lost`. */
typedef struct Tail {
  double from;
  bool lost;
} Tail;

/* 1 if it tends to infinity, -1 if it tends to zero, and 0 if it is constant. */
int growth_trend(Growth growth);
bool growth_is_summable(Growth growth);
Growth growth_raised(Growth growth, double exponent);

/* The values that it takes in the tail. */
Interval order_range(const Tail *tail, Order order);
Order order_product(Tail *tail, Order a, Order b);
Order order_inverse(Tail *tail, Order order);

Series series_of(Order order);
Series series_constant(Interval value);
void series_add(Tail *tail, Series *series, Order order);
Series series_product(Tail *tail, const Series *a, const Series *b);
/* The whole series as one order: its fastest, with the others taken into the factor. */
Order series_lead(Tail *tail, const Series *series);
