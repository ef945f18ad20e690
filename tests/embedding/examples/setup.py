from Cython.Build import cythonize
from setuptools import Extension, setup

import lifetail

setup(
    ext_modules=[
        *cythonize("from_cython.pyx", language_level=3),
        Extension("from_c", ["from_c.c"], include_dirs=[lifetail.get_include()]),
    ]
)
