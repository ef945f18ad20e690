# Only C functions: see sample.pxd.
