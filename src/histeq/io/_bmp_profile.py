"""Recognising an ICC profile without which the colours of a BMP file are plainly wrong."""

import struct

_TAG_TABLE = 132
_TAG = struct.Struct(">4sI4x")
_XYZ = struct.Struct(">8x3i")
_PRIMARIES = (b"rXYZ", b"gXYZ", b"bXYZ")


def exchanges_primaries(profile: bytes) -> bool:
    """Return whether the profile says that the channels are not red, green and blue, in order."""
    count = int.from_bytes(profile[_TAG_TABLE - 4 : _TAG_TABLE])
    try:
        offsets = dict(_TAG.iter_unpack(profile[_TAG_TABLE : _TAG_TABLE + count * _TAG.size]))
        primaries = [_XYZ.unpack_from(profile, offsets[name]) for name in _PRIMARIES]
    except (KeyError, struct.error):
        return False
    # In any RGB space, red is mostly X, green mostly Y and blue mostly Z.
    return any(xyz[axis] < max(xyz) for axis, xyz in enumerate(primaries))
