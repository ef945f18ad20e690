# A kernel with all its arguments but one fixed, in the form that SciPy's integrators call.

ctypedef struct Partial:
    void* function
    double arguments[6]
    int count, variable

ctypedef double (*OfTwo)(double, double) noexcept nogil
ctypedef double (*OfThree)(double, double, double) noexcept nogil
ctypedef double (*OfFour)(double, double, double, double) noexcept nogil
ctypedef double (*OfSix)(double, double, double, double, double, double) noexcept nogil


cdef double call_partial(double x, void* context) noexcept nogil:
    cdef Partial partial = (<Partial*>context)[0]
    cdef double* a = partial.arguments
    a[partial.variable] = x
    if partial.count == 2:
        return (<OfTwo>partial.function)(a[0], a[1])
    if partial.count == 3:
        return (<OfThree>partial.function)(a[0], a[1], a[2])
    if partial.count == 4:
        return (<OfFour>partial.function)(a[0], a[1], a[2], a[3])
    return (<OfSix>partial.function)(a[0], a[1], a[2], a[3], a[4], a[5])


cdef void free_partial(object capsule) noexcept:
    free(PyCapsule_GetContext(capsule))


def _scalar_kernels():
    """The address and the number of arguments of each kernel that takes and returns only doubles."""
    kernels = {}
    for name, capsule in globals()["__pyx_capi__"].items():
        signature = <bytes>PyCapsule_GetName(capsule)
        if b"*" not in signature:
            kernels[name] = (<size_t>PyCapsule_GetPointer(capsule, signature), signature.count(b",") + 1)
    return kernels


def low_level_callable(name, *arguments):
    """A kernel as a function of one of its arguments, for `scipy.integrate.quad` to call without Python.

    Parameters
    ----------
    name : str
        Any kernel of this module whose arguments are all doubles, such as ``"gamma_upper"``.
    *arguments : float or None
        Its arguments in order, with None in the place of the variable.

    Returns
    -------
    scipy.LowLevelCallable
        Of the signature ``double (double, void *)``.
    """
    from scipy import LowLevelCallable

    from lifetail._checks import as_choice, as_number
    from lifetail.errors import DataError

    cdef Partial partial
    kernels = _scalar_kernels()
    address, count = kernels[as_choice(name, "name", kernels)]
    free_places = [i for i, value in enumerate(arguments) if value is None]
    if len(arguments) != count or len(free_places) != 1:
        raise DataError(f"{name} takes {count} arguments; give them all, with None for the one variable")
    partial.function, partial.count, partial.variable = <void*><size_t>address, count, free_places[0]
    for i, value in enumerate(arguments):
        partial.arguments[i] = NAN if value is None else as_number(value, f"arguments[{i}]")
    capsule = PyCapsule_New(<void*>call_partial, b"double (double, void *)", free_partial)
    cdef Partial* kept = <Partial*>malloc(sizeof(Partial))
    if kept == NULL:
        raise MemoryError
    kept[0] = partial
    PyCapsule_SetContext(capsule, kept)  # SciPy passes a capsule's context as the user data
    return LowLevelCallable(capsule)
