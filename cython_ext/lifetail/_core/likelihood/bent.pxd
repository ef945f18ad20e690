from lifetail._core.likelihood.family cimport Family
from lifetail._core.likelihood.standard cimport Standard


cdef class BentFamily(Family):
    cdef Standard law
