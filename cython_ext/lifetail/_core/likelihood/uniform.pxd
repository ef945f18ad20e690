from lifetail._core.likelihood.family cimport Family
from lifetail._core.likelihood.newton cimport Problem, Summit
from lifetail._core.likelihood.outcome cimport Status


cdef class UniformFamily(Family):
    pass


cdef Status solve_ends(const Problem* problem, Summit* summit) noexcept nogil
