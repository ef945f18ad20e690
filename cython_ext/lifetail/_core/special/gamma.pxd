# The gamma function and its tails. Thread-safe; NaN outside the domain.

# For a > 0. Unlike lgamma, log_gamma writes to no global.
cdef double log_gamma(double a) noexcept nogil
cdef double digamma(double a) noexcept nogil
cdef double trigamma(double a) noexcept nogil

# For any real a and x >= 0: Gamma(a, x), e^x Gamma(a, x) and log Gamma(a, x).
cdef double gamma_upper(double a, double x) noexcept nogil
cdef double gamma_upper_scaled(double a, double x) noexcept nogil
cdef double log_gamma_upper(double a, double x) noexcept nogil

# The derivatives in a of e^x Gamma(a, x).
cdef double gamma_upper_scaled_da(double a, double x) noexcept nogil
cdef double gamma_upper_scaled_da2(double a, double x) noexcept nogil

# For a >= 0 and x >= 0: log P and log Q.
cdef double log_gammainc(double a, double x) noexcept nogil
cdef double log_gammaincc(double a, double x) noexcept nogil
