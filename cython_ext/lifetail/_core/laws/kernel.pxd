# A law, compiled: the log density, both log tails and their inverses.
#
# Every method maps n <= BLOCK values to `out`, which must not overlap the input, and keeps no state.
# x may be anything: outside the support the answers are the limits, and NaN gives NaN.

cdef class LawKernel:
    cdef readonly double lower, upper  # ends of the support

    cdef void logpdf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    cdef void logcdf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    cdef void logsf(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    # Defaults to logpdf - logsf.
    cdef void loghazard(self, const double* x, double* out, Py_ssize_t n) noexcept nogil
    # The x at which the log tail is log_p. They default to a bracketed search on the tails.
    cdef void inverse_logcdf(self, const double* log_p, double* out, Py_ssize_t n) noexcept nogil
    cdef void inverse_logsf(self, const double* log_p, double* out, Py_ssize_t n) noexcept nogil

    # Optional shortcuts. `upper` picks the survival function, and its absence the cdf.
    # A tail and its inverse without logarithms. They default to the methods above.
    cdef void plain_tail(self, bint upper, const double* x, double* out, Py_ssize_t n) noexcept nogil
    cdef void plain_quantile(self, bint upper, const double* p, double* out, Py_ssize_t n) noexcept nogil
    # Narrows [low, high], at first the support, for the default search. log_p is at most log(1/2).
    # A bracket that misses the answer only costs time.
    cdef void quantile_bracket(
        self, bint upper, const double* log_p, double* low, double* high, Py_ssize_t n
    ) noexcept nogil


# A kernel that calls back into Python answers NaN on failure and leaves the exception pending.
# So code that uses a kernel calls `raise_if_interrupted` once it has the GIL again.

cdef inline void log_tail_of(
    LawKernel law, bint upper, const double* x, double* out, Py_ssize_t n
) noexcept nogil:
    if upper:
        law.logsf(x, out, n)
    else:
        law.logcdf(x, out, n)


cdef inline void log_quantile_of(
    LawKernel law, bint upper, const double* log_p, double* out, Py_ssize_t n
) noexcept nogil:
    if upper:
        law.inverse_logsf(log_p, out, n)
    else:
        law.inverse_logcdf(log_p, out, n)
