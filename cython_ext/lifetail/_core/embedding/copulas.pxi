# The copulas, with the checks that their Python classes make.

ctypedef double (*CopulaFunction)(Copula, Probability, Probability) noexcept nogil


cdef double conditional_cdf(Copula copula, Probability u, Probability v) noexcept nogil:
    return exp(copula_conditional(copula, u, v).lower)


cdef double checked(CopulaFunction function, int family, double u, double v, double theta) noexcept nogil:
    cdef double lowest = 1.0 if family == GUMBEL else -1.0 if family == CLAYTON else -1e12
    if not (0.0 <= u <= 1.0 and 0.0 <= v <= 1.0 and lowest <= theta <= 1e12):
        return NAN
    return function(make_copula(family, theta), from_value(u), from_value(v))


cdef double gumbel_hougaard_cdf(double u, double v, double theta) noexcept nogil:
    return checked(copula_cdf, GUMBEL, u, v, theta)


cdef double gumbel_hougaard_logpdf(double u, double v, double theta) noexcept nogil:
    return checked(copula_logpdf, GUMBEL, u, v, theta)


cdef double gumbel_hougaard_conditional(double u, double v, double theta) noexcept nogil:
    return checked(conditional_cdf, GUMBEL, u, v, theta)


cdef double frank_cdf(double u, double v, double theta) noexcept nogil:
    return checked(copula_cdf, FRANK, u, v, theta)


cdef double frank_logpdf(double u, double v, double theta) noexcept nogil:
    return checked(copula_logpdf, FRANK, u, v, theta)


cdef double frank_conditional(double u, double v, double theta) noexcept nogil:
    return checked(conditional_cdf, FRANK, u, v, theta)


cdef double clayton_cdf(double u, double v, double theta) noexcept nogil:
    return checked(copula_cdf, CLAYTON, u, v, theta)


cdef double clayton_logpdf(double u, double v, double theta) noexcept nogil:
    return checked(copula_logpdf, CLAYTON, u, v, theta)


cdef double clayton_conditional(double u, double v, double theta) noexcept nogil:
    return checked(conditional_cdf, CLAYTON, u, v, theta)
