/* The passes of the Weibull Kijima likelihood. A gap x starts at the virtual age v and ends at t = v + x. */
#ifndef LT_KIJIMA_H
#define LT_KIJIMA_H

#include "vector_math.h"

/* A repair sets v to keep * v + gain * x. The slopes are derivatives in one parameter. */
typedef struct {
    double keep, gain, keep_slope, gain_slope;
} lt_repair;

/* What the likelihood needs of each gap, whatever the shape. */
typedef struct {
    double *log_end;   /* log t */
    double *span;      /* log(t / v) */
    double *share;     /* x / t */
    double *end;       /* x / share: t, unless the share was raised to its floor */
    double *age_slope; /* the derivative of log v */
} lt_gaps;

/* w = t^shape - v^shape and its two derivatives in the shape; dw / shape along the parameter, and the
 * derivative of that in the shape. */
enum { LT_W, LT_W1, LT_W2, LT_SLOPE, LT_SLOPE1, LT_TERMS };

#define LT_BODY "kijima_body.h"
#include "both_paths.h"

#endif
