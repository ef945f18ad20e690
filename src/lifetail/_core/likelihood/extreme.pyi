# Only C functions: see extreme.pxd.
