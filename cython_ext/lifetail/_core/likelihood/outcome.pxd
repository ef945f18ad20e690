# What a fit returns. fitting/outcome.py mirrors these codes and this layout.

cdef enum Status:
    FOUND = 0
    NO_FAILURES
    NO_SURVIVORS
    NO_SPREAD
    NO_TREND
    AT_SUPPORT_END
    OUTSIDE_SUPPORT
    RUNS_TO_DATA
    RUNS_TO_LIMIT
    NOT_IDENTIFIED
    DRIFTS
    NO_MEMORY


# Every family has these three parameters, or some of them; its module says what they mean.
cdef struct Point:
    double slope, position, form
    double origin  # not a parameter: what an end point is measured from


# Derivatives are in local coordinates (a, b, g) that move the slope, the position and the form.
# The first six terms do not involve the form.
cdef enum Term:
    VALUE = 0
    A, B, AA, AB, BB
    G, AG, BG, GG
    TERMS


cdef struct Outcome:
    double status
    Point point
    double loglik
    double peaks  # local maxima found
    double pinned  # the position is at the first failure, the end of its range (1), or on a corner (2)
    double limit_gain  # how far the likelihood's limit with no end point lies above the maximum
    double covariance[3][3]  # in local coordinates; NaN if the information is singular
