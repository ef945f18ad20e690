# Ctrl-C inside a long kernel. Poll `interrupted` every few milliseconds of work (it takes the GIL),
# unwind when it is true, and call `raise_if_interrupted` once the GIL is back.
# Where the cost of a step is unknown, ask a Watch after each: it polls by the clock.

cdef extern from *:
    """
    #include <time.h>
    static inline int lt_interrupted(void) {
        PyGILState_STATE state = PyGILState_Ensure();
        int pending = PyErr_Occurred() != NULL || PyErr_CheckSignals() != 0;
        PyGILState_Release(state);
        return pending;
    }
    static inline int lt_raise_if_interrupted(void) { return PyErr_Occurred() ? -1 : 0; }
    static inline double lt_seconds(void) {
    #ifdef _WIN32
        return (double)clock() / CLOCKS_PER_SEC;
    #else
        struct timespec now;
        clock_gettime(CLOCK_MONOTONIC, &now);
        return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
    #endif
    }
    """
    bint interrupted "lt_interrupted" () noexcept nogil
    int raise_if_interrupted "lt_raise_if_interrupted" () except -1
    double seconds "lt_seconds" () noexcept nogil


cdef struct Watch:
    double polled
    bint stopped


cdef inline Watch start_watch() noexcept nogil:
    return Watch(seconds(), False)


cdef inline bint should_stop(Watch* watch) noexcept nogil:
    if not watch.stopped and seconds() - watch.polled > 0.05:
        watch.stopped, watch.polled = interrupted(), seconds()
    return watch.stopped
