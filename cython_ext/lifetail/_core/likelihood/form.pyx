"""The profile likelihood over the form k of a bent family: the GPD, and a GEV with something fixed."""

from libc.math cimport INFINITY

from lifetail._core.likelihood.bent cimport BentFamily
from lifetail._core.likelihood.newton cimport climb, evaluate_fully, profile_slope
from lifetail._core.likelihood.outcome cimport DRIFTS, FOUND, NOT_IDENTIFIED, RUNS_TO_DATA, B
from lifetail._core.likelihood.scan cimport Node, Scan, highest_peak, open_scan, visit, walk
from lifetail._core.likelihood.standard cimport EXPONENTIAL

cdef extern from *:
    """
    /* |k|: dense towards 1, where the density at the end point turns infinite. */
    static const double lt_forms[] = {
        0.2, 0.4, 0.6, 0.75, 0.85, 0.92, 0.97, 0.995, 1.2, 1.5, 2, 2.7, 3.6, 5, 7, 10, 15, 25,
    };
    """
    const double* FORMS "lt_forms"

cdef enum:
    N_FORMS = 18


cdef struct Profile:
    Problem problem
    Summit summit, fixed
    Outcome* outcome


cdef Status solve_at_form(const Problem* problem, Summit* summit, Outcome* outcome) noexcept nogil:
    cdef Problem inner = problem[0]
    cdef Status status
    inner.free[2] = False
    outcome.pinned = 0
    # The exponential law's density is highest at its start, so that start usually is the first failure.
    if (<BentFamily>inner.family).law == EXPONENTIAL and inner.free[1] and inner.sample.exact_at_least_upper:
        inner.free[1] = False
        summit.point.position = inner.sample.least_upper
        (<BentFamily>inner.family).start(inner.sample, inner.free, &summit.point)
        status = climb(&inner, summit)
        if status != FOUND or summit.jet[<int>B] >= -1e-9 * inner.sample.units:
            outcome.pinned = 1
            return status
        inner.free[1] = True
    (<BentFamily>inner.family).start(inner.sample, inner.free, &summit.point)
    return climb(&inner, summit)


cdef void profile_at(void* context, Node* node) noexcept nogil:
    cdef Profile* profile = <Profile*>context
    cdef Problem inner = profile.problem
    profile.summit = profile.fixed
    profile.summit.point.form = node.at
    cdef Status status = solve_at_form(&inner, &profile.summit, profile.outcome)
    if status == FOUND and evaluate_fully(&inner, &profile.summit):
        inner.free[1], inner.free[2] = inner.free[1] and not profile.outcome.pinned, False
        node.value, node.slope = profile.summit.jet[0], profile_slope(&inner, &profile.summit)
        # So far down that no second peak could rise above the first.
        node.last = node.value < profile.outcome.loglik - 30 - 0.25 * inner.sample.units
        profile.outcome.loglik = max(profile.outcome.loglik, node.value)


cdef Status search_form(const Problem* problem, Summit* summit, Outcome* outcome) noexcept nogil:
    cdef Profile profile
    cdef Scan scan
    profile.problem, profile.fixed, profile.outcome = problem[0], summit[0], outcome
    outcome.loglik = -INFINITY
    open_scan(&scan, problem.sample.units)
    scan.profile, scan.context = profile_at, &profile
    cdef Node centre = visit(&scan, 0)
    walk(&scan, centre, FORMS, N_FORMS, 1)
    walk(&scan, centre, FORMS, N_FORMS, -1)
    outcome.peaks = scan.n_peaks
    if scan.n_peaks == 0:
        if scan.highest == -INFINITY:
            return DRIFTS
        return NOT_IDENTIFIED if scan.highest - scan.lowest < 10 * scan.noise else RUNS_TO_DATA
    visit(&scan, highest_peak(&scan).at)
    summit[0] = profile.summit
    return FOUND
