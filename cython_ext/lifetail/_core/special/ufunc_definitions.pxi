# The public ufuncs and their docstrings. NumPy puts the signature before each.

gamma_upper = gamma_ufunc(
    0, gamma.gamma_upper, b"gamma_upper",
    b"""The upper incomplete gamma function: the integral of t**(a - 1) * exp(-t) over t > x.

Parameters
----------
a : array_like
    Any real number.
x : array_like
    The lower limit, at least 0.

Returns
-------
ndarray or scalar
    Within 2e-14 relative; inf where the integral diverges, NaN for x < 0.
""",
)

gamma_upper_scaled = gamma_ufunc(
    1, gamma.gamma_upper_scaled, b"gamma_upper_scaled",
    b"""exp(x) * gamma_upper(a, x), which stays in range for large x.

Parameters
----------
a : array_like
    Any real number.
x : array_like
    The lower limit, at least 0.

Returns
-------
ndarray or scalar
    Within 2e-14 relative; NaN for x < 0.
""",
)

log_gamma_upper = gamma_ufunc(
    2, gamma.log_gamma_upper, b"log_gamma_upper",
    b"""The logarithm of gamma_upper(a, x), also where that overflows or underflows.

Parameters
----------
a : array_like
    Any real number.
x : array_like
    The lower limit, at least 0.

Returns
-------
ndarray or scalar
    Within 2e-14 relative; NaN for x < 0.
""",
)

log_gammainc = gamma_ufunc(
    3, gamma.log_gammainc, b"log_gammainc",
    b"""log P(a, x): the logarithm of the cdf of the gamma law with unit scale.

Parameters
----------
a, x : array_like
    The shape and the point, both at least 0.

Returns
-------
ndarray or scalar
    Within 2e-14 relative in both tails; NaN outside the domain.
""",
)

log_gammaincc = gamma_ufunc(
    4, gamma.log_gammaincc, b"log_gammaincc",
    b"""log Q(a, x): the logarithm of the survival function of the gamma law with unit scale.

Parameters
----------
a, x : array_like
    The shape and the point, both at least 0.

Returns
-------
ndarray or scalar
    Within 2e-14 relative in both tails; NaN outside the domain.
""",
)

gamma_upper_scaled_da = gamma_ufunc(
    5, gamma.gamma_upper_scaled_da, b"gamma_upper_scaled_da",
    b"""The derivative of gamma_upper_scaled(a, x) in a.

It is the mean of (x + W)**(a - 1) * log(x + W) for a unit exponential W.

Parameters
----------
a : array_like
    Any real number.
x : array_like
    The lower limit, at least 0.

Returns
-------
ndarray or scalar
    Within 1e-12 relative; NaN for x < 0.
""",
)

gamma_upper_scaled_da2 = gamma_ufunc(
    6, gamma.gamma_upper_scaled_da2, b"gamma_upper_scaled_da2",
    b"""The second derivative of gamma_upper_scaled(a, x) in a.

It is the mean of (x + W)**(a - 1) * log(x + W)**2 for a unit exponential W.

Parameters
----------
a : array_like
    Any real number.
x : array_like
    The lower limit, at least 0.

Returns
-------
ndarray or scalar
    Within 1e-12 relative; NaN for x < 0.
""",
)

extreme_h = h_ufunc(
    0, h.extreme_h, h.extreme_h_complex, b"extreme_h",
    b"""The extreme-value function H.

It is the integral of y**a6 * exp(-a1 * y - (a2 * y**a3 + a4)**a5) over y > 0.

Parameters
----------
a1, a2, a3, a4, a5, a6 : array_like
    Real or complex. The real parts of a2 and a4 are at least 0, and that of a1 too if any is complex.

Returns
-------
ndarray or scalar
    inf where the integral diverges or overflows; NaN where it is undefined, and where complex
    parameters make it cancel so much that fewer than about nine digits remain.
""",
)

log_extreme_h = h_ufunc(
    1, h.log_extreme_h, h.log_extreme_h_complex, b"log_extreme_h",
    b"""The logarithm of extreme_h, also where that overflows or underflows.

Parameters
----------
a1, a2, a3, a4, a5, a6 : array_like
    Real or complex. The real parts of a2 and a4 are at least 0, and that of a1 too if any is complex.

Returns
-------
ndarray or scalar
    For real parameters, within 1e-13 * max(1, abs(log H)). For complex ones, the principal value.
""",
)
