"""The version, threads and instruction set of the C core."""

from histeq._core cimport capi

MAX_THREADS = capi.HISTEQ_MAX_THREADS
SIMD_NAMES = tuple([capi.histeq_simd_name(<capi.Simd>i).decode() for i in range(capi.SIMD_COUNT)])


def version():
    return capi.histeq_version().decode()


def simd():
    return capi.histeq_simd().decode()


def cap_simd(name):
    """Switch instruction set, for tests and benchmarks. No other thread may be in a call."""
    capi.histeq_cap_simd(<capi.Simd><int>SIMD_NAMES.index(name))


def set_threads(int threads):
    capi.check(capi.histeq_set_threads(threads))


def get_threads():
    return capi.histeq_get_threads()


def work_alone(bint alone):
    capi.histeq_work_alone(alone)
