"""CLAHE on every frame of a grey video, without the GIL."""

from libc.stdint cimport uint8_t

from histeq.cython_api cimport (
    HISTEQ_OK,
    histeq_clahe,
    histeq_clahe_options,
    histeq_image,
    histeq_status,
    histeq_status_message,
)


def enhance(uint8_t[:, :, ::1] video not None, size_t tiles=8, double clip_limit=2):
    """Enhance an array of (frames, height, width) in place."""
    cdef histeq_clahe_options options = histeq_clahe_options(
        size=sizeof(options), tiles_across=tiles, tiles_down=tiles, bins=0)
    cdef histeq_image frame = histeq_image(
        data=NULL, width=video.shape[2], height=video.shape[1], stride=video.strides[1],
        channels=1, bits=8)
    cdef histeq_status status = HISTEQ_OK
    cdef Py_ssize_t index
    with nogil:
        for index in range(video.shape[0]):
            frame.data = &video[index, 0, 0]
            status = histeq_clahe(&frame, &frame, NULL, clip_limit, &options)
            if status != HISTEQ_OK:
                break
    if status != HISTEQ_OK:
        raise ValueError(histeq_status_message(status).decode())
