from lifetail.cython_api cimport extreme_h, gamma_upper_scaled


def evaluate(double a, double x):
    cdef double scaled, h
    with nogil:
        scaled = gamma_upper_scaled(a, x)
        h = extreme_h(1, x, 2, 0.5, 1.5, 0)
    return scaled, h
