# The special functions, under their public names.

cdef double gamma_upper(double a, double x) noexcept nogil:
    return gamma.gamma_upper(a, x)


cdef double gamma_upper_scaled(double a, double x) noexcept nogil:
    return gamma.gamma_upper_scaled(a, x)


cdef double log_gamma_upper(double a, double x) noexcept nogil:
    return gamma.log_gamma_upper(a, x)


cdef double log_gammainc(double a, double x) noexcept nogil:
    return gamma.log_gammainc(a, x)


cdef double log_gammaincc(double a, double x) noexcept nogil:
    return gamma.log_gammaincc(a, x)


cdef double gamma_upper_scaled_da(double a, double x) noexcept nogil:
    return gamma.gamma_upper_scaled_da(a, x)


cdef double gamma_upper_scaled_da2(double a, double x) noexcept nogil:
    return gamma.gamma_upper_scaled_da2(a, x)


cdef double extreme_h(double a1, double a2, double a3, double a4, double a5, double a6) noexcept nogil:
    return h.extreme_h(a1, a2, a3, a4, a5, a6)


cdef double log_extreme_h(double a1, double a2, double a3, double a4, double a5, double a6) noexcept nogil:
    return h.log_extreme_h(a1, a2, a3, a4, a5, a6)


cdef void log_extreme_h_complex(const double* a, double* out) noexcept nogil:
    cdef double complex parameters[6]
    memcpy(parameters, a, sizeof(parameters))
    cdef double complex result = h.log_extreme_h_complex(parameters)
    out[0], out[1] = result.real, result.imag
