#include "io/text/number.h"

#include <float.h>
#include <inttypes.h>
#include <math.h>
#include <pthread.h>
#include <stdio.h>
#include <stdlib.h>

enum {
  WORD_DIGITS = 19,      /* fit in 64 bits */
  DECIDING_DIGITS = 770, /* no boundary between two doubles has more */
  LARGEST_POWER = 300
};

static const uint64_t fraction_bits = (UINT64_C(1) << 52) - 1, plain_nan = UINT64_C(1) << 51;
static long double powers[2 * LARGEST_POWER + 1];

static void fill_powers(void) {
  for (int i = 0; i <= 2 * LARGEST_POWER; i++) {
    char text[16];
    snprintf(text, sizeof text, "1e%d", i - LARGEST_POWER);
    powers[i] = strtold(text, NULL);
  }
}

/* The product in long double is off by less than two of its epsilons. If all of that interval rounds to one
 * double, as it nearly always does, then that is the answer. */
static bool round_quickly(uint64_t digits, int64_t exponent, double *value) {
  static pthread_once_t once = PTHREAD_ONCE_INIT;
  if (exponent == 0) {
    *value = (double)digits;
    return true;
  }
  if (exponent < -LARGEST_POWER || exponent > LARGEST_POWER) return false;
  pthread_once(&once, fill_powers);
  long double product = (long double)digits * powers[exponent + LARGEST_POWER];
  *value = (double)(product * (1 - 3 * LDBL_EPSILON));
  return *value == (double)(product * (1 + 3 * LDBL_EPSILON));
}

/* strtod gets no decimal mark, so its locale does not matter. */
static double round_slowly(Span digits, int64_t exponent) {
  char text[DECIDING_DIGITS + 32] = "0";
  size_t length = 1;
  bool inexact = false;
  for (const char *c = digits.at; c < digits.end; c++) {
    if (!is_digit(*c) || (length == 1 && *c == '0')) continue;
    if (length <= DECIDING_DIGITS) {
      text[length++] = *c;
    } else {
      inexact |= *c != '0';
      exponent++;
    }
  }
  snprintf(text + length, sizeof text - length, "%de%" PRId64, inexact, exponent - 1);
  return strtod(text, NULL);
}

static const char *after_digits(const char *at, const char *end, uint64_t *digits) {
  uint64_t sum = *digits;
  for (; at < end && is_digit(*at); at++) sum = 10 * sum + (uint64_t)(*at - '0');
  *digits = sum;
  return at;
}

static size_t leading_zeros(Span digits) {
  size_t zeros = 0;
  for (const char *c = digits.at; c < digits.end && (*c == '0' || !is_digit(*c)); c++) zeros += *c == '0';
  return zeros;
}

static bool take_minus(Span *text) {
  return text->at < text->end && (*text->at == '-' || *text->at == '+') && *text->at++ == '-';
}

static int64_t take_exponent(Span *text) {
  if (text->at == text->end || ((*text->at | 32) != 'e' && (*text->at | 32) != 'd')) return 0;
  Span rest = {text->at + 1, text->end};
  bool negative = take_minus(&rest);
  int64_t exponent = 0;
  for (; rest.at < rest.end && is_digit(*rest.at); text->at = ++rest.at)
    if (exponent < INT64_MAX / 100) exponent = 10 * exponent + (*rest.at - '0');
  return negative ? -exponent : exponent;
}

/* C's NaN(0x...) gives the bits of the fraction. */
static uint64_t take_payload(Span *text) {
  Span rest = *text;
  uint64_t payload = 0;
  if (!span_take(&rest, "(0x")) return plain_nan;
  for (; rest.at < rest.end && *rest.at && strchr("0123456789abcdef", *rest.at); rest.at++)
    payload = payload << 4 | (uint64_t)(is_digit(*rest.at) ? *rest.at - '0' : *rest.at - 'a' + 10);
  if (!span_take(&rest, ")") || !(payload & fraction_bits)) return plain_nan;
  *text = rest;
  return payload & fraction_bits;
}

static bool take_word(Span *text, double *value) {
  uint64_t bits = UINT64_C(0x7ff) << 52;
  if (span_take(text, "nan"))
    bits |= take_payload(text);
  else if (!span_take(text, "infinity") && !span_take(text, "inf"))
    return false;
  memcpy(value, &bits, sizeof bits);
  return true;
}

static bool take_unsigned(Span *text, char mark, double *value) {
  uint64_t word = 0;
  Span digits = {text->at, after_digits(text->at, text->end, &word)};
  size_t count = span_size(digits), decimals = 0;
  /* A comma with no digit after it is a delimiter. */
  if (digits.end < text->end && *digits.end == mark) {
    const char *last = after_digits(digits.end + 1, text->end, &word);
    decimals = (size_t)(last - digits.end - 1);
    if (decimals > 0 || mark == '.') digits.end = last;
  }
  if ((count += decimals) == 0) return take_word(text, value);
  text->at = digits.end;
  int64_t exponent = take_exponent(text) - (int64_t)decimals;
  bool fits = count <= WORD_DIGITS || count - leading_zeros(digits) <= WORD_DIGITS;
  if (!fits || !round_quickly(word, exponent, value)) *value = round_slowly(digits, exponent);
  return isfinite(*value);
}

bool take_number(Span *text, char mark, double *value) {
  Span rest = *text;
  bool negative = take_minus(&rest);
  if (!take_unsigned(&rest, mark, value)) return false;
  if (negative) *value = -*value;
  *text = rest;
  return true;
}

size_t format_number(char text[NUMBER_SIZE], double value) {
  const char *sign = signbit(value) ? "-" : "";
  uint64_t bits;
  memcpy(&bits, &value, sizeof bits);
  if (isnan(value) && (bits & fraction_bits) != plain_nan)
    return (size_t)snprintf(text, NUMBER_SIZE, "%sNaN(0x%" PRIx64 ")", sign, bits & fraction_bits);
  if (!isfinite(value))
    return (size_t)snprintf(text, NUMBER_SIZE, "%s%s", sign, isnan(value) ? "NaN" : "Inf");
  if (fabs(value) < 1e15 && value == floor(value))
    return (size_t)snprintf(text, NUMBER_SIZE, "%s%" PRIu64, sign, (uint64_t)fabs(value));
  /* What was typed with up to 15 digits is written as it was typed. */
  size_t length = (size_t)snprintf(text, NUMBER_SIZE, "%.15g", value);
  double back;
  if (take_number(&(Span){text, text + length}, '.', &back) && back == value) return length;
  return (size_t)snprintf(text, NUMBER_SIZE, "%.17g", value);
}
