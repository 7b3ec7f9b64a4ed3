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

/* `wide` has its leading one GUARD_BITS above a significand's, unless the result is subnormal. */
INLINE u64 assemble(u32 sign, u32 exponent, u64 wide) {
  u32 to_even = (1u << (GUARD_BITS - 1)) - 1 + ((u32)wide >> GUARD_BITS & 1);
  /* The leading one adds to the exponent, and so does a carry out of the rounding. */
  return ((u64)(sign + ((exponent - 1) << (FRACTION_BITS - 32))) << 32) +
         ((wide + to_even) >> GUARD_BITS);
}

/* The same for any `wide` below 2^63, and for results that overflow or underflow. */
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
  return assemble(sign, (u32)exponent, wide);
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

/*
 * The whole part of a * 2^54 / b, for significands with a below about 2 b. `rest` is what remains.
 * It takes two digits of 27 bits from a reciprocal of b that is never too large.
 */
INLINE u64 quotient_of(u64 a, u64 b, u64 *rest) {
  u32 top = (u32)(b >> 21);
  u32 rough = 0xffffffffu / ((top >> 16) + 1);
  u32 error = (u32)((((u64)1 << 48) - (u64)rough * top - rough) >> 2);
  u32 reciprocal = (rough << 15) + (u32)((u64)rough * error >> 31);
  u32 first = high_of((u64)(u32)(a >> 22) * reciprocal) >> 3;
  a = (a << 27) - first * b;
  u32 second = high_of((u64)(u32)(a >> 22) * reciprocal) >> 3;
  for (a = (a << 27) - second * b; a >= b; a -= b) second++;
  *rest = a;
  return ((u64)first << 27) + second;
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

/* For `a` at least as large as `b`. */
OUTLINE u64 add_any(u64 a, u64 b) {
  if (exponent_of(a) == EXPONENT_MAX) return (a ^ b) == SIGN_BIT ? NOT_A_NUMBER : a;
  if (f64_abs(b) == 0) return f64_abs(a) == 0 ? a & b : a;
  if ((a ^ b) == SIGN_BIT) return 0;
  int exponent = true_exponent(a);
  u64 larger = true_significand(a) << (GUARD_BITS - 1);
  u64 smaller = true_significand(b) << (GUARD_BITS - 1);
  smaller = shift_sticky(smaller, (u32)(exponent - true_exponent(b)));
  return assemble_any(sign_of(a), exponent + 1, sign_of(a ^ b) ? larger - smaller : larger + smaller);
}

OUTLINE u64 f64_add(u64 a, u64 b) {
  if (f64_abs(a) < f64_abs(b)) {
    u64 larger = b;
    b = a;
    a = larger;
  }
  u32 exponent = exponent_of(a);
  u32 gap = exponent - exponent_of(b);
  /* Far from both ends of the range, every shift below is of less than a word. */
  if (exponent - 64 >= EXPONENT_MAX - 66 || gap >= 32) {
    return f64_abs(b) == 0 && is_normal(exponent) ? a : add_any(a, b);
  }
  u64 smaller = significand_of(b) << (GUARD_BITS - 1);
  u32 low = (u32)smaller;
  u32 spill = high_of(smaller) << 1 << (31 - gap);
  smaller = (u64)(high_of(smaller) >> gap) << 32 | spill | low >> gap | (low << 1 << (31 - gap) != 0);
  u64 sum = significand_of(a) << (GUARD_BITS - 1);
  sum = sign_of(a ^ b) ? sum - smaller : sum + smaller;
  if (high_of(sum) == 0) return add_any(a, b);
  int shift = leading_zeros(high_of(sum)) - 1;
  sum = (u64)(high_of(sum) << shift | (u32)sum >> 1 >> (31 - shift)) << 32 | (u32)sum << shift;
  return assemble(sign_of(a), exponent + 1 - (u32)shift, sum);
}

/* Of two significands: the product's leading one is at or just below where `assemble` wants it. */
INLINE u64 product_of(u64 a, u64 b) {
  u64 lowest = (u64)(u32)a * (u32)b;
  u64 middle = (u64)high_of(a) * (u32)b + (u64)high_of(b) * (u32)a + high_of(lowest);
  u64 highest = (u64)high_of(a) * high_of(b) + high_of(middle);
  return highest << 21 | (u32)middle >> 11 | (((u32)middle << 21 | (u32)lowest) != 0);
}

OUTLINE u64 multiply_any(u64 a, u64 b) {
  u64 sign = (a ^ b) & SIGN_BIT;
  int has_zero = f64_abs(a) == 0 || f64_abs(b) == 0;
  if (exponent_of(a) == EXPONENT_MAX || exponent_of(b) == EXPONENT_MAX) {
    return has_zero || is_nan(a) || is_nan(b) ? NOT_A_NUMBER : sign | INFINITE;
  }
  if (has_zero) return sign;
  int exponent = true_exponent(a) + true_exponent(b) - EXPONENT_BIAS + 1;
  return assemble_any(high_of(sign), exponent, product_of(true_significand(a), true_significand(b)));
}

/* Whether a product or a quotient of such values can neither overflow nor underflow. */
INLINE int are_moderate(u32 exponent, u32 other) {
  return ((exponent - (EXPONENT_BIAS - 256)) | (other - (EXPONENT_BIAS - 256))) < 512;
}

OUTLINE u64 f64_mul(u64 a, u64 b) {
  if (!are_moderate(exponent_of(a), exponent_of(b))) return multiply_any(a, b);
  u32 exponent = exponent_of(a) + exponent_of(b) - EXPONENT_BIAS + 1;
  u64 product = product_of(significand_of(a), significand_of(b));
  if (!(product >> (FRACTION_BITS + GUARD_BITS))) {
    product <<= 1;
    exponent--;
  }
  return assemble(sign_of(a ^ b), exponent, product);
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
  u64 rest;
  u64 quotient = quotient_of(a, b, &rest) << (GUARD_BITS - 2);
  quotient |= rest != 0;
  return is_moderate ? assemble(sign, (u32)exponent, quotient) : assemble_any(sign, exponent, quotient);
}

#endif

INLINE u64 f64_sub(u64 a, u64 b) { return f64_add(a, f64_neg(b)); }

/* Newton's method, in 16 bits and then in all, and last a check of the remainder. */
OUTLINE u64 f64_sqrt(u64 value) {
  if (value - 1 >= INFINITE - 1) return f64_abs(value) == 0 || value == INFINITE ? value : NOT_A_NUMBER;
  u32 exponent = (u32)(true_exponent(value) + EXPONENT_BIAS);
  u64 square = true_significand(value) << (exponent & 1);
  u32 top = (u32)(square >> 22);
  u32 rough = (top >> 17) + 0x7000;
  for (int step = 0; step < 2; step++) rough = (rough + top / rough) >> 1;
  u64 root = (u64)rough << 37;
  u64 rest;
  for (int step = 0; step < 2; step++) {
    if (root >= 2 * LEADING_ONE) root = 2 * LEADING_ONE - 1;
    root = (root + (quotient_of(square, root, &rest) >> 2)) >> 1;
  }
  /* With one more bit, which decides the rounding: a root is never halfway between two doubles. */
  root *= 2;
  for (rest = (square << 54) - root * root; sign_of(rest); root--) rest += 2 * root - 1;
  for (; rest > 2 * root; root++) rest -= 2 * root + 1;
  return ((u64)((exponent >> 1) - 1) << FRACTION_BITS) + ((root + 1) >> 1);
}

OUTLINE u32 f64_lt(u64 a, u64 b) {
  /* Among values of one sign the bits are in the order of their sizes, with NaN beyond infinity. */
  if (!sign_of(a)) return (s64)a < (s64)b && b <= INFINITE;
  if (a > (SIGN_BIT | INFINITE)) return 0;
  return sign_of(b) ? a > b : b <= INFINITE && f64_abs(a | b) != 0;
}

OUTLINE u32 f64_eq(u64 a, u64 b) { return a == b ? !is_nan(a) : f64_abs(a | b) == 0; }
OUTLINE u32 f64_le(u64 a, u64 b) { return !f64_lt(b, a) && !is_nan(a) && !is_nan(b); }
INLINE u32 f64_gt(u64 a, u64 b) { return f64_lt(b, a); }
INLINE u32 f64_ge(u64 a, u64 b) { return f64_le(b, a); }
INLINE u32 f64_ne(u64 a, u64 b) { return !f64_eq(a, b); }

OUTLINE u64 f64_min(u64 a, u64 b) { return f64_lt(a, b) || is_nan(a) || (a == SIGN_BIT && b == 0) ? a : b; }
OUTLINE u64 f64_max(u64 a, u64 b) { return f64_lt(b, a) || is_nan(a) || (a == 0 && b == SIGN_BIT) ? a : b; }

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
  int exponent = EXPONENT_BIAS + FRACTION_BITS + GUARD_BITS;
  return size == SIGN_BIT ? assemble_any(sign_of(value), exponent + 1, size >> 1)
                          : assemble_any(sign_of(value), exponent, size);
}

/* The whole part of a value's size, or `limit` if that is less. 0 for NaN. */
OUTLINE u64 whole_size(u64 value, u64 limit) {
  u32 power = exponent_of(value) - EXPONENT_BIAS;
  if ((s32)power < 0 || is_nan(value)) return 0;
  u64 size = power < 64 ? (value << 11 | SIGN_BIT) >> (63 - power) : limit;
  return size < limit ? size : limit;
}

OUTLINE u32 i32_trunc_sat_f64_s(u64 value) {
  u32 power = exponent_of(value) - EXPONENT_BIAS;
  u32 size = power < 31 ? ((u32)(value >> 21) | 0x80000000u) >> (31 - power)
                        : (u32)whole_size(value, 0x7fffffffu + (u32)(value >> 63));
  return sign_of(value) ? 0 - size : size;
}

OUTLINE u64 i64_trunc_sat_f64_s(u64 value) {
  return sign_of(value) ? 0 - whole_size(value, SIGN_BIT) : whole_size(value, SIGN_BIT - 1);
}

OUTLINE u64 i64_trunc_sat_f64_u(u64 value) { return sign_of(value) ? 0 : whole_size(value, ~(u64)0); }
INLINE u32 i32_trunc_sat_f64_u(u64 value) { return sign_of(value) ? 0 : (u32)whole_size(value, 0xffffffffu); }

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
  wide += (1u << (FLOAT_SHIFT - 1)) - 1 + ((u32)wide >> FLOAT_SHIFT & 1);
  return sign_of(value) + ((u32)(exponent - 1) << FLOAT_FRACTION_BITS) + (u32)(wide >> FLOAT_SHIFT);
}

INLINE u32 f32_eq(u32 a, u32 b) { return a == b ? a << 1 <= FLOAT_INFINITE << 1 : (a | b) << 1 == 0; }
INLINE u32 f32_ne(u32 a, u32 b) { return !f32_eq(a, b); }
