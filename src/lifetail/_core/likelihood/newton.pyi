# Only C functions: see newton.pxd.
