#include "lifetail.h"

static const lifetail_api *lt;

static PyObject *evaluate(PyObject *self, PyObject *args) {
    double a, x, scaled, h;
    if (!PyArg_ParseTuple(args, "dd", &a, &x)) return NULL;
    Py_BEGIN_ALLOW_THREADS
    scaled = lt->gamma_upper_scaled(a, x);
    h = lt->extreme_h(1, x, 2, 0.5, 1.5, 0);
    Py_END_ALLOW_THREADS
    return Py_BuildValue("dd", scaled, h);
}

static PyMethodDef methods[] = {{"evaluate", evaluate, METH_VARARGS, NULL}, {NULL, NULL, 0, NULL}};
static PyModuleDef module = {PyModuleDef_HEAD_INIT, "from_c", NULL, -1, methods};

PyMODINIT_FUNC PyInit_from_c(void) {
    lt = lifetail_import();
    return lt ? PyModule_Create(&module) : NULL;
}
