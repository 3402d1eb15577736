"""The version, threads and instruction set of the C core."""

cdef extern from "histeq.h":
    const char *histeq_version()


def version():
    return histeq_version().decode()
