from lifetail._core.likelihood.extreme cimport Tilting
from lifetail._core.likelihood.family cimport Family
from lifetail._core.likelihood.outcome cimport Point
from lifetail._core.likelihood.sample cimport Sample


cdef class PowerFamily(Family):
    cdef readonly double side


cdef struct Projection:
    # The rows inside the support, failures first, as y = side log(distance to the end point / unit).
    Tilting data
    const double* weight
    double* reach  # (distance - form) / distance, which is -side dy / d log form
    Py_ssize_t n_failed
    double unit


cdef void project(const Sample* sample, double side, const Point* point, Projection* out) noexcept nogil
