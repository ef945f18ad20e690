# Ctrl-C inside a long kernel. Poll `interrupted` every few milliseconds of work (it takes the GIL),
# unwind when it is true, and call `raise_if_interrupted` once the GIL is back.

cdef extern from *:
    """
    static inline int lt_interrupted(void) {
        PyGILState_STATE state = PyGILState_Ensure();
        int pending = PyErr_Occurred() != NULL || PyErr_CheckSignals() != 0;
        PyGILState_Release(state);
        return pending;
    }
    static inline int lt_raise_if_interrupted(void) { return PyErr_Occurred() ? -1 : 0; }
    """
    bint interrupted "lt_interrupted" () noexcept nogil
    int raise_if_interrupted "lt_raise_if_interrupted" () except -1
