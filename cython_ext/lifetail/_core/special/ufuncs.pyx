"""The special functions as NumPy ufuncs. The loops are written out so that they can clear the
floating-point flags and notice Ctrl-C."""

cimport numpy as cnp

from lifetail._core.numerics.interrupts cimport interrupted
from lifetail._core.special cimport extreme_h as h, gamma

cnp.import_array()
cnp.import_ufunc()


cdef extern from "ufunc_loops.h" nogil:
    double* work_allowance "lt_work_allowance" () noexcept
    void clear_float_flags "lt_clear_float_flags" () noexcept

ctypedef double (*GammaKernel)(double, double) noexcept nogil
ctypedef double (*RealKernel)(double, double, double, double, double, double) noexcept nogil
ctypedef double complex (*ComplexKernel)(const double complex*) noexcept nogil


cdef inline bint may_continue(double* allowance, double nanoseconds) noexcept nogil:
    allowance[0] -= nanoseconds
    if allowance[0] < 0.0:
        if interrupted():
            return False
        allowance[0] = 5e7
    return True


cdef inline double* element(char** arrays, const cnp.npy_intp* strides, int k, Py_ssize_t i) noexcept nogil:
    return <double*>(arrays[k] + i * strides[k])


cdef void gamma_loop(char** arrays, cnp.npy_intp* n, cnp.npy_intp* strides, void* kernel) noexcept nogil:
    cdef double* allowance = work_allowance()
    cdef Py_ssize_t i
    for i in range(n[0]):
        if not may_continue(allowance, 500.0):
            break
        element(arrays, strides, 2, i)[0] = (<GammaKernel>kernel)(
            element(arrays, strides, 0, i)[0], element(arrays, strides, 1, i)[0]
        )
    clear_float_flags()


cdef void real_h_loop(char** arrays, cnp.npy_intp* n, cnp.npy_intp* strides, void* kernel) noexcept nogil:
    cdef double* allowance = work_allowance()
    cdef double a[6]
    cdef Py_ssize_t i
    cdef int k
    for i in range(n[0]):
        if not may_continue(allowance, 2e4):
            break
        for k in range(6):
            a[k] = element(arrays, strides, k, i)[0]
        element(arrays, strides, 6, i)[0] = (<RealKernel>kernel)(a[0], a[1], a[2], a[3], a[4], a[5])
    clear_float_flags()


cdef void complex_h_loop(char** arrays, cnp.npy_intp* n, cnp.npy_intp* strides, void* kernel) noexcept nogil:
    cdef double* allowance = work_allowance()
    cdef double complex a[6]
    cdef Py_ssize_t i
    cdef int k
    for i in range(n[0]):
        if not may_continue(allowance, 2e7):
            break
        for k in range(6):
            a[k] = (<double complex*>element(arrays, strides, k, i))[0]
        (<double complex*>element(arrays, strides, 6, i))[0] = (<ComplexKernel>kernel)(a)
    clear_float_flags()


# NumPy keeps pointers into these tables. They are filled once, on import.
cdef cnp.PyUFuncGenericFunction gamma_loops[1]
cdef cnp.PyUFuncGenericFunction h_loops[2]
cdef char types[14]
cdef void* gamma_kernels[7]
cdef void* h_kernels[4]

gamma_loops[0] = <cnp.PyUFuncGenericFunction>gamma_loop
h_loops[:] = [<cnp.PyUFuncGenericFunction>real_h_loop, <cnp.PyUFuncGenericFunction>complex_h_loop]
types[:] = [cnp.NPY_DOUBLE] * 7 + [cnp.NPY_CDOUBLE] * 7


cdef object at_home(ufunc):
    """Without a module name, pickle searches every loaded module. NumPy takes one from 2.2 on."""
    try:
        ufunc.__module__, ufunc.__qualname__ = "lifetail.special", ufunc.__name__
    except AttributeError:
        pass
    return ufunc


cdef object gamma_ufunc(int slot, GammaKernel kernel, const char* name, const char* doc):
    gamma_kernels[slot] = <void*>kernel
    return at_home(cnp.PyUFunc_FromFuncAndData(
        gamma_loops, &gamma_kernels[slot], types, 1, 2, 1, cnp.PyUFunc_None, <char*>name, <char*>doc, 0
    ))


cdef object h_ufunc(int slot, RealKernel real, ComplexKernel general, const char* name, const char* doc):
    h_kernels[2 * slot], h_kernels[2 * slot + 1] = <void*>real, <void*>general
    return at_home(cnp.PyUFunc_FromFuncAndData(
        h_loops, &h_kernels[2 * slot], types, 2, 6, 1, cnp.PyUFunc_None, <char*>name, <char*>doc, 0
    ))


include "ufunc_definitions.pxi"
