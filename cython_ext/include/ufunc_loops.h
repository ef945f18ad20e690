/* What a hand-written ufunc loop needs around its kernel. */
#ifndef LT_UFUNC_LOOPS_H
#define LT_UFUNC_LOOPS_H

#include <fenv.h>

#if defined(_MSC_VER)
#define LT_THREAD_LOCAL __declspec(thread)
#else
#define LT_THREAD_LOCAL _Thread_local
#endif

/* Nanoseconds of work, roughly, that this thread may do before it looks for Ctrl-C. NumPy calls a loop
 * once for each buffer of a large array, so the count has to outlive the call. */
static inline double *lt_work_allowance(void) {
    static LT_THREAD_LOCAL double allowance = 5e7;
    return &allowance;
}

/* Kernels overflow on the way to right answers; NumPy would turn the flags into warnings. */
static inline void lt_clear_float_flags(void) {
    const int reported = FE_DIVBYZERO | FE_INVALID | FE_OVERFLOW | FE_UNDERFLOW;
    if (fetestexcept(reported)) feclearexcept(reported);
}

#endif
