/*
 * Holds the library's integer arithmetic on doubles to this computer's own, and prints a hash of its
 * results. A board has no doubles to trust, so it prints only the hash.
 */

#define KILOLEARN_HARDWARE_DOUBLES 0
#include "kilolearn.c"

#include <math.h>
#include <stdio.h>

#ifdef __thumb__
#define IS_BOARD 1
#else
#define IS_BOARD 0
#endif

static u64 state = 1;

static u64 draw(void) {
  state ^= state << 13, state ^= state >> 7;
  return state ^= state << 17;
}

/* Long runs of ones or zeros make the ties and the carries. */
static u64 any_fraction(void) {
  u64 bits = draw(), dice = draw();
  u64 run = ~(u64)0 << (u8)dice % 53, other = ~(u64)0 << (u8)(dice >> 8) % 53;
  u64 choices[] = {bits, bits, bits & run, bits | ~run, run ^ other, ~(run ^ other), run, 0, 1};
  return choices[high_of(dice) % 9] & (LEADING_ONE - 1);
}

static u64 double_near(u32 exponent) {
  u64 fraction = any_fraction(), dice = draw();
  u32 edges[] = {0, 0, 1, 2, 767, 874, 897, 1023, 1054, 1086, 1150, 1279, 2046, 2047};
  u32 edge = edges[(u8)dice % 14], any = (u32)dice >> 8;
  u32 choices[] = {exponent, exponent + any % 3 - 1, exponent + any % 140 - 70, edge, edge + any % 60 - 30, any};
  return (dice & SIGN_BIT) | (u64)(choices[high_of(dice) % 6] & EXPONENT_MAX) << FRACTION_BITS | fraction;
}

static int differences;
static u64 hash;

static void expect(const char *name, u64 a, u64 b, u64 got, u64 right) {
  hash = (hash ^ got ^ hash >> 29) * 0x9e3779b97f4a7c15u;
  if (IS_BOARD || got == right || ++differences > 10) return;
  printf("%s(%llx, %llx) is %llx, not %llx\n", name, (unsigned long long)a, (unsigned long long)b,
         (unsigned long long)got, (unsigned long long)right);
}

static u64 one_nan(u64 bits) { return is_nan(bits) ? NOT_A_NUMBER : bits; }
static u32 float_bits(float value) { return value != value ? 0x7fc00000 : read_u32(&value); }
static double least(double x, double y) { return x != x || y != y ? NAN : x < y || (x == y && signbit(x)) ? x : y; }

#define SAME(got, right) expect(#got, a, b, got, IS_BOARD ? 0 : (right))
#define SAME_DOUBLE(got, right) expect(#got, a, b, one_nan(got), IS_BOARD ? 0 : one_nan(bits_of(right)))
#define WHOLE(type, low, high) (x != x ? 0 : x <= (double)(low) ? (low) : x >= (double)(high) ? (high) : (type)x)

int main(void) {
  for (long round = 0; round < ROUNDS; round++) {
    u64 a = double_near(EXPONENT_BIAS);
    u64 bits = draw();
    u32 dice = (u32)draw();
    u64 b = dice % 8 ? double_near(exponent_of(a)) : (a ^ (bits & SIGN_BIT)) + (bits >> (10 + dice / 8 % 54));
    u64 whole = bits >> dice / 8 % 64 << dice / 512 % 64;
    double x = double_of(a), y = double_of(b);
    u32 narrow = f32_demote_f64(a);
    u64 square = f64_mul(a, a);
    SAME_DOUBLE(f64_add(a, b), x + y);
    SAME_DOUBLE(f64_sub(a, b), x - y);
    SAME_DOUBLE(f64_mul(a, b), x * y);
    SAME_DOUBLE(f64_div(a, b), x / y);
    SAME_DOUBLE(f64_sqrt(a), sqrt(x));
    SAME_DOUBLE(f64_sqrt(square), sqrt(x * x));
    SAME_DOUBLE(f64_floor(a), floor(x));
    SAME_DOUBLE(f64_min(a, b), least(x, y));
    SAME_DOUBLE(f64_max(a, b), -least(-x, -y));
    SAME_DOUBLE(f64_convert_i32_u((u32)whole), (u32)whole);
    SAME_DOUBLE(f64_convert_i32_s((u32)whole), (s32)whole);
    SAME_DOUBLE(f64_convert_i64_s(whole), (double)(s64)whole);
    SAME_DOUBLE(f64_promote_f32(narrow), (float)x);
    SAME(f32_demote_f64(one_nan(a)), float_bits((float)x));
    SAME(f32_eq(narrow, f32_demote_f64(b)), (float)x == (float)y);
    SAME(f64_lt(a, b) + 2 * f64_le(a, b) + 4 * f64_eq(a, b), (x < y) + 2 * (x <= y) + 4 * (x == y));
    SAME(f64_gt(a, b) + 2 * f64_ge(a, b) + 4 * f64_ne(a, b), (x > y) + 2 * (x >= y) + 4 * (x != y));
    SAME(i32_trunc_sat_f64_s(a), (u32)WHOLE(s32, INT32_MIN, INT32_MAX));
    SAME(i32_trunc_sat_f64_u(a), WHOLE(u32, 0u, UINT32_MAX));
    SAME(i64_trunc_sat_f64_u(a), WHOLE(u64, 0u, UINT64_MAX));
  }
  printf("%d differences, hash %lx\n", differences, (unsigned long)high_of(hash));
  return 0;
}
