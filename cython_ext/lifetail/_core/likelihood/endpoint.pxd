from lifetail._core.likelihood.newton cimport Problem, Summit
from lifetail._core.likelihood.outcome cimport Outcome, Status


cdef struct Ends:
    # The PowerFamily for a lower end point and for an upper one, borrowed; NULL to leave that side out.
    void* lower
    void* upper
    double tie  # if not 0, the scale is this multiple of the end point


# The highest interior maximum over the end point. On entry summit.point holds the fixed values; on return
# it is a point of the PowerFamily of `side`.
cdef Status search_end_point(
    const Problem* problem, const Ends* ends, Summit* summit, double* side, Outcome* outcome
) noexcept nogil
