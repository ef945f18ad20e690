# Only C functions: see endpoint.pxd.
