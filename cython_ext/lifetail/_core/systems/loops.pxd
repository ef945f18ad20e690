cdef extern from * nogil:
    """
    #define LT_BODY "system_loops_body.h"
    #include "both_paths.h"
    """
    void add_log_factors "LT_DISPATCH(add_log_factors)" (
        double* total, double* lost, double* zeros, const double* terms, double count, Py_ssize_t n
    ) noexcept
    void add_trial "LT_DISPATCH(add_trial)" (
        const double* before, double* after, double p, double q, Py_ssize_t n
    ) noexcept
    void add_weighted_trial "LT_DISPATCH(add_weighted_trial)" (
        const double* before, const double* chance, double* after, double p, double q, double weight,
        Py_ssize_t n,
    ) noexcept
