/* exp, log, log1p and expm1 of arrays within 2 ulp, and reductions in a fixed order. */
#ifndef LT_VECTOR_MATH_H
#define LT_VECTOR_MATH_H

#include <float.h>

#include "dispatch.h"

#define LT_LOG2_E 1.4426950408889634
/* log 2 in two parts; the first has 32 bits, so its product with an exponent is exact. */
#define LT_LN2_HIGH 0.6931471803691238
#define LT_LN2_LOW 1.9082149292705877e-10
/* 1.5 * 2^52: adding it rounds to an integer and leaves that integer in the low bits. */
#define LT_ROUNDER 6755399441055744.0
/* Below this, expm1 and log1p round to their argument. */
#define LT_NEGLIGIBLE 1e-17

/* The top bit says that x is NaN or outside [low, high], for 0 <= low. Integer arithmetic, because
 * SSE2 compilers do not vectorise a reduction of comparisons. */
LT_ALWAYS_INLINE uint64_t lt_outside(double x, double low, double high) {
    return lt_bits(x) | (lt_bits(x) - lt_bits(low)) | (lt_bits(high) - lt_bits(x));
}

#define LT_BODY "vector_math_body.h"
#include "both_paths.h"

#endif
