"""The C library through ctypes, by way of the functions that Cython extensions import."""

import ctypes
from ctypes import c_char_p, c_double, c_int, c_size_t, c_ssize_t, c_void_p, py_object

from histeq import cython_api

OK, ERROR_FORMAT, ERROR_TRUNCATED, ERROR_UNSUPPORTED, ERROR_UNDEFINED = 0, 7, 8, 9, 10

_capsule_name = ctypes.PYFUNCTYPE(c_char_p, py_object)(("PyCapsule_GetName", ctypes.pythonapi))
_capsule_pointer = ctypes.PYFUNCTYPE(c_void_p, py_object, c_char_p)(
    ("PyCapsule_GetPointer", ctypes.pythonapi)
)


def call(name, *arguments):
    """Return the status. Structs go by pointer; integers that are not C's int must be typed."""
    capsule = cython_api.__pyx_capi__[f"histeq_{name}"]
    values = [
        ctypes.pointer(each) if isinstance(each, ctypes.Structure) else each for each in arguments
    ]
    plain = {int: c_int, float: c_double, bytes: c_char_p, type(None): c_void_p}
    prototype = ctypes.CFUNCTYPE(c_int, *(plain.get(type(each), type(each)) for each in values))
    return prototype(_capsule_pointer(capsule, _capsule_name(capsule)))(*values)


class Image(ctypes.Structure):
    _fields_ = (
        ("data", c_void_p),
        ("width", c_size_t),
        ("height", c_size_t),
        ("stride", c_ssize_t),
        ("channels", c_int),
        ("bits", c_int),
    )


def image_of(array):
    height, width, channels = (*array.shape, 1)[:3]
    return Image(array.ctypes.data, width, height, array.strides[0], channels, 8 * array.itemsize)


def _options(**types):
    class Options(ctypes.Structure):
        _fields_ = (("size", c_size_t), *types.items())

    return lambda **values: Options(ctypes.sizeof(Options), **values)


pixel_options = _options(
    mask=c_void_p, mask_stride=c_ssize_t, color=c_int, bgr=c_int, no_alpha=c_int, reserved=c_int
)
clahe_options = _options(tiles_across=c_size_t, tiles_down=c_size_t, bins=c_size_t)
local_options = _options(footprint=c_void_p, clip_limit=c_double, rule=c_int, border=c_int)
bmp_read_options = _options(
    max_pixels=c_size_t, first_row=c_size_t, undefined=c_int, reserved=c_int
)
