"""The profile likelihood over the form k of a bent family: the GPD, and a GEV with something fixed."""

from libc.math cimport INFINITY, NAN, fabs

from lifetail._core.likelihood.bent cimport BentFamily
from lifetail._core.likelihood.newton cimport climb, evaluate_fully, profile_slope
from lifetail._core.likelihood.outcome cimport DRIFTS, FOUND, NOT_IDENTIFIED, RUNS_TO_DATA, B, Point
from lifetail._core.likelihood.sample cimport Sample, should_stop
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
    N_BELOW_ONE = 8


cdef struct Profile:
    Problem problem
    Summit summit, fixed
    Outcome* outcome


cdef double slope_in_start(const Problem* problem, Summit* summit, double start) noexcept nogil:
    """The slope in b with the start held there and the scale at its best; NaN if there is no best."""
    cdef Problem inner = problem[0]
    inner.free[1], summit.point.position = False, start
    return summit.jet[<int>B] if climb(&inner, summit) == FOUND else NAN


cdef double nearest_corner(const Sample* sample, double to, double low, double high) noexcept nogil:
    """Among the times that a unit outlived, strictly between low and high; infinite if there is none."""
    cdef double best = INFINITY, x
    cdef Py_ssize_t i
    for i in range(sample.n_between + sample.n_above):
        x = sample.lower[i] if i < sample.n_between else sample.x[sample.n_exact + sample.n_below + i]
        if low < x < high and fabs(x - to) < fabs(best - to):
            best = x
    return best


cdef Status solve_at_corner(const Problem* problem, Summit* summit, Outcome* outcome) noexcept nogil:
    """The likelihood has a corner wherever the exponential law's start passes a time that a unit outlived.

    Newton's method stalls there, so the start is found by bisection over those times.
    """
    cdef Summit trial = summit[0]
    cdef double low = -INFINITY, high = problem.sample.least_upper, at = summit.point.position
    cdef double nudge = 1e-9 * summit.point.slope + 1e-15 * fabs(at), left, right
    for _ in range(64):
        at = nearest_corner(problem.sample, at, low, high)
        if at == INFINITY:
            break
        left, right = slope_in_start(problem, &trial, at - nudge), slope_in_start(problem, &trial, at + nudge)
        if left != left or right != right:
            return DRIFTS
        if left >= 0 >= right:
            slope_in_start(problem, &trial, at)
            summit[0], outcome.pinned = trial, 2
            return FOUND
        low, high = (at, high) if right > 0 else (low, at)
        at = 0.5 * low + 0.5 * high if low > -INFINITY else high - 2 * (problem.sample.least_upper - high)
    if low > -INFINITY:  # the peak is a smooth one between two corners
        slope_in_start(problem, &trial, 0.5 * low + 0.5 * high)
        if climb(problem, &trial) == FOUND:
            summit[0] = trial
            return FOUND
    return DRIFTS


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
    status = climb(&inner, summit)
    if status != FOUND and (<BentFamily>inner.family).law == EXPONENTIAL and inner.free[1]:
        return solve_at_corner(&inner, summit, outcome) if summit.jet[0] > -INFINITY else status
    return status


cdef Status continue_to(const Problem* problem, Summit* summit, double form) noexcept nogil:
    """Finds the scale from that at the last form. Where the law has an upper end, that end is kept."""
    cdef Problem inner = problem[0]
    inner.free[2] = False
    if form < 0 and form < summit.point.form:
        summit.point.slope *= form / summit.point.form
    summit.point.form = form
    return climb(&inner, summit)


cdef bint touches_data(const Sample* sample, const Point* point) noexcept nogil:
    """The end point is so near a failure that the slope of the profile is rounding noise."""
    cdef double edge = sample.least_upper if point.form > 0 else sample.greatest_lower
    if fabs(point.form) < 1:
        return False
    return fabs(1 + point.form * (edge - point.position) / point.slope) < 1e-10


cdef void profile_at(void* context, Node* node) noexcept nogil:
    cdef Profile* profile = <Profile*>context
    cdef Problem inner = profile.problem
    cdef Status status = DRIFTS
    if should_stop(inner.sample):
        return
    if not inner.free[1] and inner.free[0] and profile.summit.point.form * node.at > 0:
        status = continue_to(&inner, &profile.summit, node.at)
    if status != FOUND:
        profile.summit = profile.fixed
        profile.summit.point.form = node.at
        status = solve_at_form(&inner, &profile.summit, profile.outcome)
    if status != FOUND or touches_data(inner.sample, &profile.summit.point):
        return
    if evaluate_fully(&inner, &profile.summit):
        inner.free[1], inner.free[2] = inner.free[1] and not profile.outcome.pinned, False
        node.value, node.slope = profile.summit.jet[0], profile_slope(&inner, &profile.summit)
        # So far down that no second peak could rise above the first.
        node.last = node.value < profile.outcome.loglik - 30 - 0.25 * inner.sample.units
        profile.outcome.loglik = max(profile.outcome.loglik, node.value)


cdef Status search_form(const Problem* problem, Summit* summit, Outcome* outcome) noexcept nogil:
    cdef Profile profile
    cdef Scan scan
    profile.problem, profile.fixed, profile.outcome = problem[0], summit[0], outcome
    profile.summit = summit[0]
    outcome.loglik = -INFINITY
    open_scan(&scan, problem.sample)
    scan.profile, scan.context = profile_at, &profile
    cdef Node centre = visit(&scan, 0)
    # From |k| = 1 on, a failure next to the end point makes the likelihood unbounded.
    cdef bint exponential = (<BentFamily>problem.family).law == EXPONENTIAL
    cdef bint spike_up = not exponential and problem.sample.exact_at_least_upper
    cdef bint spike_down = exponential and problem.sample.exact_at_greatest_lower
    walk(&scan, centre, FORMS, N_BELOW_ONE if spike_up else N_FORMS, 1)
    walk(&scan, centre, FORMS, N_BELOW_ONE if spike_down else N_FORMS, -1)
    outcome.peaks = scan.n_peaks
    if scan.n_peaks == 0:
        if scan.highest == -INFINITY:
            return DRIFTS
        return NOT_IDENTIFIED if scan.highest - scan.lowest < 10 * scan.noise else RUNS_TO_DATA
    visit(&scan, highest_peak(&scan).at)
    summit[0] = profile.summit
    return FOUND
