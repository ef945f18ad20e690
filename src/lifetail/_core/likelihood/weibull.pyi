# Only C functions: see weibull.pxd.
