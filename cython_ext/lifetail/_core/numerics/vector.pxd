# Array functions on the vector path. `out` may be `x` itself; n is any length.

cdef extern from "vector_math.h" nogil:
    enum:
        BLOCK "LT_BLOCK"

    bint use_avx2 "lt_use_avx2" () noexcept
    void vexp "LT_DISPATCH(vexp)" (const double* x, double* out, Py_ssize_t n) noexcept
    void vexpm1 "LT_DISPATCH(vexpm1)" (const double* x, double* out, Py_ssize_t n) noexcept
    void vlog "LT_DISPATCH(vlog)" (const double* x, double* out, Py_ssize_t n) noexcept
    void vlog1p "LT_DISPATCH(vlog1p)" (const double* x, double* out, Py_ssize_t n) noexcept
    double vsum "LT_DISPATCH(vsum)" (const double* x, Py_ssize_t n) noexcept
    double vdot "LT_DISPATCH(vdot)" (const double* x, const double* y, Py_ssize_t n) noexcept
    void vrange "LT_DISPATCH(vrange)" (
        const double* x, Py_ssize_t n, double* least, double* greatest
    ) noexcept
