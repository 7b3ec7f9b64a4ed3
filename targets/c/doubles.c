/* ---- Doubles -----------------------------------------------------------------------------------
 * IEEE 754 arithmetic on the bits of a double, rounded to nearest. So no compiler flag or library
 * can change a model's bytes: GCC 12's Thumb-2 addition, for one, misrounds. It is also several
 * times faster than that library. Each function is the WebAssembly instruction of its name.
 */

#define SIGN_BIT 0x8000000000000000u
#define INFINITE 0x7ff0000000000000u
#define NOT_A_NUMBER 0x7ff8000000000000u
#define DOUBLE_ONE 0x3ff0000000000000u
#define LEADING_ONE 0x0010000000000000u
#define FLOAT_INFINITE 0x7f800000u

enum {
  FRACTION_BITS = 52,
  EXPONENT_BIAS = 1023,
  EXPONENT_MAX = 2047,
  FLOAT_FRACTION_BITS = 23,
  FLOAT_EXPONENT_BIAS = 127,
  /* A result is worked out with so many bits to spare, of which the last says if any were lost. */
  GUARD_BITS = 10
};

/* Where the processor has doubles, three operations use them. Define it as 0 to use none. */
#ifndef KILOLEARN_HARDWARE_DOUBLES
#if (defined(__SSE2_MATH__) || defined(_M_X64) || (defined(__ARM_FP) && (__ARM_FP & 8))) && \
    !defined(__FAST_MATH__)
#define KILOLEARN_HARDWARE_DOUBLES 1
#else
#define KILOLEARN_HARDWARE_DOUBLES 0
#endif
#endif

INLINE u64 bits_of(double value) {
  union { double value; u64 bits; } both;
  both.value = value;
  return both.bits;
}

INLINE double double_of(u64 bits) {
  union { double value; u64 bits; } both;
  both.bits = bits;
  return both.value;
}

INLINE u32 high_of(u64 value) { return (u32)(value >> 32); }
INLINE u32 sign_of(u64 value) { return high_of(value) & 0x80000000u; }
INLINE u32 head_of(u64 value) { return high_of(value) >> (FRACTION_BITS - 32); }
INLINE u32 exponent_of(u64 value) { return high_of(value) << 1 >> 21; }
INLINE u64 significand_of(u64 value) { return (value & (LEADING_ONE - 1)) | LEADING_ONE; }
INLINE u64 f64_abs(u64 value) { return value & ~SIGN_BIT; }
INLINE u64 f64_neg(u64 value) { return value ^ SIGN_BIT; }
INLINE u64 f64_copysign(u64 size, u64 sign) { return f64_abs(size) | (sign & SIGN_BIT); }
INLINE int is_nan(u64 value) { return f64_abs(value) > INFINITE; }
INLINE int is_normal(u32 exponent) { return exponent - 1 < EXPONENT_MAX - 1; }

/* Of a value that is not 0. */
INLINE int leading_zeros(u32 value) {
#ifdef __GNUC__
  return __builtin_clz(value);
#else
  int count = 0;
  for (; !(value >> 31); value <<= 1) count++;
  return count;
#endif
}

INLINE int leading_zeros64(u64 value) {
  return high_of(value) ? leading_zeros(high_of(value)) : 32 + leading_zeros((u32)value);
}

/* Sets the last bit if any that is shifted out was set. */
OUTLINE u64 shift_sticky(u64 value, u32 count) {
  if (count >= 64) return value != 0;
  return value >> count | (value >> count << count != value);
}

/* GCC does not find the instructions that a Cortex-M4 has for the next two functions. */
#if defined(__GNUC__) && defined(__thumb2__) && defined(__ARM_FEATURE_DSP)
#define HAS_ARM_DSP 1
#else
#define HAS_ARM_DSP 0
#endif

/* `rest` is the fraction of a last place that was cut off, in 32 bits. A carry raises the exponent. */
INLINE u64 rounded(u64 value, u32 rest) {
#if HAS_ARM_DSP
  u32 spare;
  __asm__("lsrs %1, %Q0, #1\n sbcs %1, %2, #0x80000000\n adcs %Q0, %Q0, #0\n adc %R0, %R0, #0"
          : "+r"(value), "=&r"(spare) : "r"(rest) : "cc");
  return value;
#else
  return value + ((rest | ((u32)value & 1)) > 0x80000000u);
#endif
}

/* Adds `high` and a product to `low`, and leaves the high word of that in `high`. */
INLINE void accumulate(u32 *low, u32 *high, u32 a, u32 b) {
#if HAS_ARM_DSP
  __asm__("umaal %0, %1, %2, %3" : "+r"(*low), "+r"(*high) : "r"(a), "r"(b));
#else
  u64 sum = (u64)a * b + *low + *high;
  *low = (u32)sum;
  *high = high_of(sum);
#endif
}

/* The significand's leading one adds to the exponent, and a subnormal value has none. */
INLINE u64 assemble(u32 sign, u32 exponent, u64 significand) {
  return ((u64)(sign + ((exponent - 1) << (FRACTION_BITS - 32))) << 32) + significand;
}

/* For any `wide` below 2^63, with GUARD_BITS to spare, and for results that overflow or underflow. */
OUTLINE u64 assemble_any(u32 sign, int exponent, u64 wide) {
  if (wide == 0) return (u64)sign << 32;
  int shift = leading_zeros64(wide) - 1;
  wide <<= shift;
  exponent -= shift;
  if (exponent >= EXPONENT_MAX) return (u64)sign << 32 | INFINITE;
  if (exponent < 1) {
    wide = shift_sticky(wide, (u32)(1 - exponent));
    exponent = 1;
  }
  return rounded(assemble(sign, (u32)exponent, wide >> GUARD_BITS), (u32)wide << (32 - GUARD_BITS));
}

/* The exponent of a finite value that is not 0, which is below 1 for a subnormal one. */
OUTLINE int true_exponent(u64 value) {
  if (exponent_of(value)) return (int)exponent_of(value);
  return 64 - FRACTION_BITS - leading_zeros64(f64_abs(value));
}

/* The significand that goes with it. */
OUTLINE u64 true_significand(u64 value) {
  return exponent_of(value) ? significand_of(value) : f64_abs(value) << (1 - true_exponent(value));
}

#if KILOLEARN_HARDWARE_DOUBLES

INLINE u64 f64_add(u64 a, u64 b) { return bits_of(double_of(a) + double_of(b)); }
INLINE u64 f64_div(u64 a, u64 b) { return bits_of(double_of(a) / double_of(b)); }

INLINE u64 f64_mul(u64 a, u64 b) {
  /* Stored, so that it is not fused with an addition. */
  volatile double product = double_of(a) * double_of(b);
  return bits_of(product);
}

#else

/* Whether no sum, product or quotient of such values can overflow or underflow. */
INLINE int are_moderate(u32 exponent, u32 other) {
  return ((exponent - (EXPONENT_BIAS + 1 - 256)) | (other - (EXPONENT_BIAS + 1 - 256))) < 512;
}

/* For `a` at least as large as `b`. */
OUTLINE u64 add_any(u64 a, u64 b) {
  if ((a ^ b) == SIGN_BIT) return exponent_of(a) == EXPONENT_MAX ? NOT_A_NUMBER : 0;
  if (exponent_of(a) == EXPONENT_MAX || f64_abs(b) == 0) return a;
  int exponent = true_exponent(a);
  u64 larger = true_significand(a) << (GUARD_BITS - 1);
  u64 smaller = shift_sticky(true_significand(b) << (GUARD_BITS - 1), (u32)(exponent - true_exponent(b)));
  return assemble_any(sign_of(a), exponent + 1, sign_of(a ^ b) ? larger - smaller : larger + smaller);
}

/* For the same. It adds to the very bits of `a`, and mends the result if its exponent has changed. */
INLINE u64 add_smaller(u64 a, u64 b) {
  u32 gap = exponent_of(a) - exponent_of(b);
  if (gap >= 32 || !are_moderate(exponent_of(a), exponent_of(a))) return add_any(a, b);
  u32 head = head_of(a);
  u32 high = high_of(significand_of(b));
  u32 rest = (u32)b << 1 << (31 - gap);
  u64 addend = (u64)(high >> gap) << 32 | high << 1 << (31 - gap) | (u32)b >> gap;
  int is_difference = sign_of(a ^ b) != 0;
  u64 sum = is_difference ? a - addend - (rest != 0) : a + addend;
  if (is_difference) rest = 0 - rest;
  if (head_of(sum) == head) return rounded(sum, rest);
  sum -= assemble(0, head, 0);
  if (!is_difference) return rounded(assemble(0, head + 1, sum >> 1), (u32)sum << 31 | rest >> 1);
  if (high_of(sum) == 0) return add_any(a, b);
  int shift = leading_zeros(high_of(sum)) - (63 - FRACTION_BITS);
  high = high_of(sum) << shift | (u32)sum >> (32 - shift);
  sum = (u64)high << 32 | (u32)sum << shift | rest >> (32 - shift);
  return rounded(assemble(0, head - (u32)shift, sum), rest << shift);
}

OUTLINE u64 f64_add(u64 a, u64 b) {
  if (f64_abs(a) < f64_abs(b)) {
    u64 larger = b;
    b = a;
    a = larger;
  }
  return add_smaller(a, b);
}

/* The product of two significands, whose leading one is at or just below a significand's. */
INLINE u64 product_of(u64 a, u64 b, u32 *rest) {
  a <<= 63 - FRACTION_BITS;
  u64 lowest = (u64)(u32)a * (u32)b;
  u32 second = high_of(lowest), third = 0, fourth = 0;
  accumulate(&second, &third, high_of(a), (u32)b);
  accumulate(&second, &fourth, (u32)a, high_of(b));
  accumulate(&third, &fourth, high_of(a), high_of(b));
  *rest = (u32)lowest ? second | 1 : second;
  return (u64)fourth << 32 | third;
}

OUTLINE u64 multiply_any(u64 a, u64 b) {
  u64 sign = (a ^ b) & SIGN_BIT;
  int has_zero = f64_abs(a) == 0 || f64_abs(b) == 0;
  if (exponent_of(a) == EXPONENT_MAX || exponent_of(b) == EXPONENT_MAX) {
    return has_zero || is_nan(a) || is_nan(b) ? NOT_A_NUMBER : sign | INFINITE;
  }
  if (has_zero) return sign;
  u32 rest;
  u64 wide = product_of(true_significand(a), true_significand(b), &rest) << GUARD_BITS;
  wide |= rest >> (32 - GUARD_BITS) | (rest << GUARD_BITS != 0);
  return assemble_any(high_of(sign), true_exponent(a) + true_exponent(b) - EXPONENT_BIAS + 1, wide);
}

OUTLINE u64 f64_mul(u64 a, u64 b) {
  if (!are_moderate(exponent_of(a), exponent_of(b))) return multiply_any(a, b);
  /* The signs add up too, in the bit above the exponents. */
  u32 rest, head = head_of(a) + head_of(b) - EXPONENT_BIAS + 1;
  u64 product = product_of(significand_of(a), significand_of(b), &rest);
  if (!(product & LEADING_ONE)) {
    product = product << 1 | rest >> 31;
    rest <<= 1;
    head--;
  }
  return rounded(assemble(0, head, product), rest);
}

/*
 * The quotient of two significands, with `a` from `b` up to twice that, and GUARD_BITS to spare. It
 * takes two digits of 27 bits from a reciprocal of `b` that is never too large.
 */
INLINE u64 quotient_of(u64 a, u64 b) {
  u32 top = (u32)(b >> 21);
  u32 rough = 0xffffffffu / ((top >> 16) + 1);
  u32 error = (u32)((((u64)1 << 48) - (u64)rough * top) >> 3) - (1u << 14);
  u32 reciprocal = (rough << 15) + (u32)((s64)(s32)rough * (s32)error >> 30);
  u32 first = high_of((u64)(u32)(a >> 22) * reciprocal) >> 3;
  a = (a << 27) - first * b;
  u32 second = high_of((u64)(u32)(a >> 22) * reciprocal) >> 3;
  for (a = (a << 27) - second * b; a >= b; a -= b) second++;
  return ((u64)first << (27 + GUARD_BITS - 2)) + ((u64)second << (GUARD_BITS - 2)) + (a != 0);
}

OUTLINE u64 f64_div(u64 a, u64 b) {
  u32 sign = sign_of(a ^ b);
  int is_moderate = are_moderate(exponent_of(a), exponent_of(b));
  int exponent = (int)exponent_of(a) - (int)exponent_of(b) + EXPONENT_BIAS;
  if (is_moderate) {
    a = significand_of(a);
    b = significand_of(b);
  } else if (f64_abs(a) - 1 < INFINITE - 1 && f64_abs(b) - 1 < INFINITE - 1) {
    exponent = true_exponent(a) - true_exponent(b) + EXPONENT_BIAS;
    a = true_significand(a);
    b = true_significand(b);
  } else {
    /* A zero or an infinity is the reciprocal of the other, and beside one no finite size matters. */
    return multiply_any(a, f64_abs(b) == 0 || f64_abs(b) == INFINITE ? b ^ INFINITE : b);
  }
  if (a < b) {
    a <<= 1;
    exponent--;
  }
  u64 wide = quotient_of(a, b);
  if (!is_moderate) return assemble_any(sign, exponent, wide);
  return rounded(assemble(sign, (u32)exponent, wide >> GUARD_BITS), (u32)wide << (32 - GUARD_BITS));
}

#endif

OUTLINE u64 f64_sub(u64 a, u64 b) { return f64_add(a, f64_neg(b)); }

/* Newton's method finds 16 bits. Each further step takes 9 more from the remainder. */
OUTLINE u64 f64_sqrt(u64 value) {
  if (value - 1 >= INFINITE - 1) return f64_abs(value) == 0 || value == INFINITE ? value : NOT_A_NUMBER;
  u32 exponent = (u32)(true_exponent(value) + EXPONENT_BIAS);
  u64 square = true_significand(value) << (exponent & 1);
  u32 top = (u32)(square >> 22);
  u32 rough = (top >> 17) + 0x7000;
  for (int step = 0; step < 2; step++) rough = (rough + top / rough) >> 1;
  s32 reciprocal = (s32)(0x80000000u / rough);
  u64 root = rough << 11;
  u64 rest = square - root * root;
  for (int shift = 11; shift < 32; shift += 9) {
    u64 change = (u64)((s64)(s32)((u32)rest >> shift | high_of(rest) << (32 - shift)) * reciprocal >> 23);
    root = (root << 9) + change;
    rest = (rest << 18) - change * (2 * root - change);
  }
  for (; sign_of(rest); root--) rest += 2 * root - 1;
  for (; rest > 2 * root; root++) rest -= 2 * root + 1;
  /* Its last bit decides the rounding, because a root is never halfway between two doubles. */
  return assemble(0, exponent >> 1, (root + 1) >> 1);
}

enum { LESS = 1, EQUAL = 2, GREATER = 4, UNORDERED = 0 };

OUTLINE u32 order_any(u64 a, u64 b) {
  if (is_nan(a) || is_nan(b)) return UNORDERED;
  if (a == b || f64_abs(a | b) == 0) return EQUAL;
  return (sign_of(a & b) ? a > b : (s64)a < (s64)b) ? LESS : GREATER;
}

/* The bits of finite values that are not negative are in the order of the values. */
OUTLINE u32 order_of(u64 a, u64 b) {
  if (head_of(a) >= EXPONENT_MAX || head_of(b) >= EXPONENT_MAX) return order_any(a, b);
  return a < b ? LESS : a == b ? EQUAL : GREATER;
}

INLINE u32 f64_lt(u64 a, u64 b) { return order_of(a, b) == LESS; }
INLINE u32 f64_gt(u64 a, u64 b) { return order_of(a, b) == GREATER; }
INLINE u32 f64_eq(u64 a, u64 b) { return order_of(a, b) == EQUAL; }
INLINE u32 f64_ne(u64 a, u64 b) { return order_of(a, b) != EQUAL; }
INLINE u32 f64_le(u64 a, u64 b) { return (order_of(a, b) & (LESS | EQUAL)) != 0; }
INLINE u32 f64_ge(u64 a, u64 b) { return order_of(a, b) >= EQUAL; }

/* Of two zeros, the negative one is the lesser. */
OUTLINE u64 f64_min(u64 a, u64 b) {
  u32 order = order_of(a, b);
  return order == LESS ? a : order == GREATER ? b : a | b;
}

OUTLINE u64 f64_max(u64 a, u64 b) { return f64_neg(f64_min(f64_neg(a), f64_neg(b))); }

OUTLINE u64 f64_floor(u64 value) {
  u32 exponent = exponent_of(value);
  if (exponent >= EXPONENT_BIAS + FRACTION_BITS || f64_abs(value) == 0) return value;
  if (exponent < EXPONENT_BIAS) return sign_of(value) ? f64_neg(DOUBLE_ONE) : 0;
  u64 fraction = (LEADING_ONE - 1) >> (exponent - EXPONENT_BIAS);
  return (sign_of(value) ? value + fraction : value) & ~fraction;
}

OUTLINE u64 f64_convert_i32_u(u32 value) {
  if (value == 0) return 0;
  int shift = leading_zeros(value);
  u32 exponent = (u32)(EXPONENT_BIAS + 30 - shift);
  return ((u64)exponent << FRACTION_BITS) + ((u64)(value << shift) << (FRACTION_BITS - 31));
}

OUTLINE u64 f64_convert_i32_s(u32 value) {
  return value >> 31 ? f64_neg(f64_convert_i32_u(0 - value)) : f64_convert_i32_u(value);
}

OUTLINE u64 f64_convert_i64_s(u64 value) {
  u64 size = sign_of(value) ? 0 - value : value;
  u32 is_least = (u32)(size >> 63);
  return assemble_any(sign_of(value), EXPONENT_BIAS + FRACTION_BITS + GUARD_BITS + (int)is_least, size - ((u64)is_least << 62));
}

/* These three cut off the fraction, stop at the ends of their range, and give 0 for NaN. */

OUTLINE u32 i32_trunc_sat_f64_s(u64 value) {
  u32 power = exponent_of(value) - EXPONENT_BIAS;
  if (power >= 31) return (s32)power < 0 || is_nan(value) ? 0 : 0x7fffffffu + (u32)(value >> 63);
  u32 size = ((u32)(value >> 21) | 0x80000000u) >> (31 - power);
  return sign_of(value) ? 0 - size : size;
}

OUTLINE u64 i64_trunc_sat_f64_u(u64 value) {
  u32 power = head_of(value) - EXPONENT_BIAS;
  if (power < 64) return (value << 11 | SIGN_BIT) >> (63 - power);
  return (s32)power < 0 || value > INFINITE ? 0 : ~(u64)0;
}

INLINE u32 i32_trunc_sat_f64_u(u64 value) {
  u64 whole = i64_trunc_sat_f64_u(value);
  return high_of(whole) ? 0xffffffffu : (u32)whole;
}

enum {
  FLOAT_SHIFT = FRACTION_BITS - FLOAT_FRACTION_BITS,
  FLOAT_REBIAS = EXPONENT_BIAS - FLOAT_EXPONENT_BIAS
};

OUTLINE u64 f64_promote_f32(u32 value) {
  u32 sign = value & 0x80000000u;
  u32 size = value ^ sign;
  u64 moved = (u64)sign << 32 | (u64)size << FLOAT_SHIFT;
  if (size >= FLOAT_INFINITE) return moved | INFINITE;
  if (size >> FLOAT_FRACTION_BITS) return moved + ((u64)FLOAT_REBIAS << FRACTION_BITS);
  return size ? assemble_any(sign, FLOAT_REBIAS + 1, (u64)size << (FLOAT_SHIFT + GUARD_BITS)) : moved;
}

OUTLINE u32 f32_demote_f64(u64 value) {
  int exponent = (int)exponent_of(value) - FLOAT_REBIAS;
  u64 wide = significand_of(value);
  if (exponent > 2 * FLOAT_EXPONENT_BIAS) return sign_of(value) | FLOAT_INFINITE | (u32)is_nan(value) << 22;
  if (exponent < 1) {
    wide = shift_sticky(wide, (u32)(1 - exponent));
    exponent = 1;
  }
  u32 cut = sign_of(value) + ((u32)(exponent - 1) << FLOAT_FRACTION_BITS) + (u32)(wide >> FLOAT_SHIFT);
  return (u32)rounded(cut, (u32)wide << (32 - FLOAT_SHIFT));
}

INLINE u32 f32_eq(u32 a, u32 b) { return a == b ? a << 1 <= FLOAT_INFINITE << 1 : (a | b) << 1 == 0; }
INLINE u32 f32_ne(u32 a, u32 b) { return !f32_eq(a, b); }
