# Only C functions: see form.pxd.
