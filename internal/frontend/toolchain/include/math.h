#pragma once
#define HUGE_VAL __builtin_huge_val()
#define HUGE_VALF __builtin_huge_valf()
#define INFINITY __builtin_inff()
#define NAN __builtin_nanf("")
#define M_E 2.718281828459045
#define M_LN2 0.6931471805599453
#define M_PI 3.141592653589793
#define M_PI_2 1.5707963267948966
#define M_SQRT2 1.4142135623730951
#define FP_NAN 0
#define FP_INFINITE 1
#define FP_ZERO 2
#define FP_SUBNORMAL 3
#define FP_NORMAL 4
#define fpclassify(x) __builtin_fpclassify(x)
#define isfinite(x) __builtin_isfinite(x)
#define isinf(x) __builtin_isinf(x)
#define isnan(x) __builtin_isnan(x)
#define isnormal(x) __builtin_isnormal(x)
#define signbit(x) __builtin_signbit(x)
#define __ONE(name) double name(double); float name##f(float); long double name##l(long double);
#define __TWO(name) double name(double, double); float name##f(float, float); long double name##l(long double, long double);
__ONE(acos) __ONE(asin) __ONE(atan) __ONE(cos) __ONE(sin) __ONE(tan) __ONE(cosh) __ONE(sinh) __ONE(tanh)
__ONE(exp) __ONE(exp2) __ONE(expm1) __ONE(log) __ONE(log2) __ONE(log10) __ONE(log1p) __ONE(sqrt) __ONE(cbrt)
__ONE(ceil) __ONE(floor) __ONE(round) __ONE(trunc) __ONE(rint) __ONE(nearbyint) __ONE(fabs)
__TWO(atan2) __TWO(pow) __TWO(fmod) __TWO(fmin) __TWO(fmax) __TWO(hypot) __TWO(copysign) __TWO(nextafter)
#undef __ONE
#undef __TWO
double frexp(double, int *), ldexp(double, int), modf(double, double *);
long lround(double), lrint(double);
long long llround(double);
