from lifetail._core.likelihood.newton cimport Problem, Summit
from lifetail._core.likelihood.outcome cimport Outcome, Status


# For a BentFamily: the best slope and position at the form in summit.point, and the best over all forms.
cdef Status solve_at_form(const Problem* problem, Summit* summit, Outcome* outcome) noexcept nogil
cdef Status search_form(const Problem* problem, Summit* summit, Outcome* outcome) noexcept nogil
