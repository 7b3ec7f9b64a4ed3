/* Holds the library's integer arithmetic on doubles to this computer's own. Prints each difference. */

#define KILOLEARN_HARDWARE_DOUBLES 0
#include "kilolearn.c"

#include <math.h>
#include <stdio.h>

static u64 state = 1;

static u64 draw(void) {
  state ^= state << 13, state ^= state >> 7;
  return state ^= state << 17;
}

/* Long runs of ones or zeros make the ties and the carries. */
static u64 any_fraction(void) {
  u64 run = ~(u64)0 << draw() % 53, other = ~(u64)0 << draw() % 53;
  u64 choices[] = {draw(), draw(), draw() & run, draw() | ~run, run ^ other, ~(run ^ other), run, 0, 1};
  return choices[draw() % 9] & (LEADING_ONE - 1);
}

static u64 double_near(u32 exponent) {
  u32 edges[] = {0, 0, 1, 2, 767, 874, 897, 1023, 1054, 1086, 1150, 1279, 2046, 2047};
  u32 edge = edges[draw() % 14];
  u32 choices[] = {exponent, exponent + draw() % 3 - 1, exponent + draw() % 140 - 70, edge, edge + draw() % 60 - 30, (u32)draw()};
  return (draw() & SIGN_BIT) | (u64)(choices[draw() % 6] & EXPONENT_MAX) << FRACTION_BITS | any_fraction();
}

static int differences;

static void expect(const char *name, u64 a, u64 b, u64 got, u64 right) {
  if (got == right || ++differences > 10) return;
  printf("%s(%llx, %llx) is %llx, not %llx\n", name, (unsigned long long)a, (unsigned long long)b,
         (unsigned long long)got, (unsigned long long)right);
}

static u64 one_nan(u64 bits) { return is_nan(bits) ? NOT_A_NUMBER : bits; }
static u32 float_bits(float value) { return value != value ? 0x7fc00000 : read_u32(&value); }
static double least(double x, double y) { return x != x || y != y ? NAN : x < y || (x == y && signbit(x)) ? x : y; }

#define SAME(got, right) expect(#got, a, b, got, right)
#define SAME_DOUBLE(got, right) expect(#got, a, b, one_nan(got), one_nan(bits_of(right)))
#define WHOLE(type, low, high) (x != x ? 0 : x <= (double)(low) ? (low) : x >= (double)(high) ? (high) : (type)x)

int main(void) {
  for (long round = 0; round < ROUNDS; round++) {
    u64 a = double_near(EXPONENT_BIAS);
    u64 b = draw() % 8 ? double_near(exponent_of(a)) : (a ^ (draw() & SIGN_BIT)) + (draw() >> (10 + draw() % 54));
    u64 whole = draw() >> draw() % 64 << draw() % 64;
    double x = double_of(a), y = double_of(b);
    float narrow = (float)x;
    SAME_DOUBLE(f64_add(a, b), x + y);
    SAME_DOUBLE(f64_sub(a, b), x - y);
    SAME_DOUBLE(f64_mul(a, b), x * y);
    SAME_DOUBLE(f64_div(a, b), x / y);
    SAME_DOUBLE(f64_sqrt(a), sqrt(x));
    SAME_DOUBLE(f64_sqrt(bits_of(x * x)), sqrt(x * x));
    SAME_DOUBLE(f64_floor(a), floor(x));
    SAME_DOUBLE(f64_min(a, b), least(x, y));
    SAME_DOUBLE(f64_max(a, b), -least(-x, -y));
    SAME_DOUBLE(f64_convert_i32_u((u32)whole), (u32)whole);
    SAME_DOUBLE(f64_convert_i32_s((u32)whole), (s32)whole);
    SAME_DOUBLE(f64_convert_i64_s(whole), (double)(s64)whole);
    SAME_DOUBLE(f64_promote_f32(float_bits(narrow)), narrow);
    SAME(f32_demote_f64(one_nan(a)), float_bits(narrow));
    SAME(f32_eq(float_bits(narrow), float_bits((float)y)), narrow == (float)y);
    SAME(f64_lt(a, b) + 2 * f64_le(a, b) + 4 * f64_eq(a, b), (x < y) + 2 * (x <= y) + 4 * (x == y));
    SAME(f64_gt(a, b) + 2 * f64_ge(a, b) + 4 * f64_ne(a, b), (x > y) + 2 * (x >= y) + 4 * (x != y));
    SAME(i32_trunc_sat_f64_s(a), (u32)WHOLE(s32, INT32_MIN, INT32_MAX));
    SAME(i32_trunc_sat_f64_u(a), WHOLE(u32, 0u, UINT32_MAX));
    SAME(i64_trunc_sat_f64_u(a), WHOLE(u64, 0u, UINT64_MAX));
  }
  printf("%d differences\n", differences);
  return 0;
}
