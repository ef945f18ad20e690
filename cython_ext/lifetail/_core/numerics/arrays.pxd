# Checked pointers into arrays. Cheaper than memoryviews, in call time and in code size.
# The caller keeps the array alive for as long as it uses the pointer.

from cpython.buffer cimport (
    PyBUF_C_CONTIGUOUS, PyBUF_FORMAT, PyBUF_WRITABLE, PyBuffer_Release, PyObject_GetBuffer,
)
from libc.stdint cimport int64_t
from libc.string cimport strchr


cdef inline void* array_data(
    object array, Py_ssize_t n, const char* codes, Py_ssize_t itemsize, int flags
) except? NULL:
    cdef Py_buffer view
    PyObject_GetBuffer(array, &view, PyBUF_C_CONTIGUOUS | PyBUF_FORMAT | flags)
    cdef void* data = view.buf
    cdef bint fits = (
        view.itemsize == itemsize and view.len >= n * itemsize and <size_t>data % itemsize == 0
        and view.format[1] == 0 and strchr(codes, view.format[0]) != NULL
    )
    PyBuffer_Release(&view)
    if not fits:
        raise TypeError("a kernel was given an array of the wrong type or length")
    return data


cdef inline const double* doubles(object array, Py_ssize_t n) except? NULL:
    """At least n contiguous float64 values; NULL for None."""
    if array is None:
        return NULL
    return <const double*>array_data(array, n, b"d", 8, 0)


cdef inline double* writable_doubles(object array, Py_ssize_t n) except? NULL:
    return <double*>array_data(array, n, b"d", 8, PyBUF_WRITABLE)


cdef inline const int64_t* integers(object array, Py_ssize_t n) except? NULL:
    if array is None:
        return NULL
    return <const int64_t*>array_data(array, n, b"lq", 8, 0)


cdef inline int64_t* writable_integers(object array, Py_ssize_t n) except? NULL:
    return <int64_t*>array_data(array, n, b"lq", 8, PyBUF_WRITABLE)


cdef inline const unsigned char* booleans(object array, Py_ssize_t n) except? NULL:
    if array is None:
        return NULL
    return <const unsigned char*>array_data(array, n, b"?", 1, 0)
