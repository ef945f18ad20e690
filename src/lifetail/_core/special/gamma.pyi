"""The gamma kernels. They are C functions only: see gamma.pxd."""
