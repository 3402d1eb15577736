/* The kernels around the `split_loop` and `merge_loop` of whichever file includes this. Each loop
 * returns how many pixels it did. */

/* Calls `loop(channels, colors, ...)` with constants; gives 0 for any format that it cannot do. */
#define SPECIALIZE(format, loop, ...)                                                              \
    ((format)->sample != SAMPLE_U8 || (format)->colors < 3 ? 0                                     \
     : (format)->channels == 3                             ? loop(3, 3, __VA_ARGS__)               \
     : (format)->colors == 3                               ? loop(4, 3, __VA_ARGS__)               \
                                                           : loop(4, 4, __VA_ARGS__))

static void split(const PixelFormat *format, const void *pixels, void *planes, size_t pitch,
                  size_t length) {
    size_t done = SPECIALIZE(format, split_loop, pixels, planes, pitch, length);
    histeq_split_scalar(format, (const uint8_t *)pixels + done * format->channels,
                        (uint8_t *)planes + done, pitch, length - done);
}

static void merge(const PixelFormat *format, const void *pixels, const void *planes, size_t pitch,
                  void *result, size_t length) {
    size_t done = SPECIALIZE(format, merge_loop, pixels, planes, pitch, result, length);
    histeq_merge_scalar(format, (const uint8_t *)pixels + done * format->channels,
                        (const uint8_t *)planes + done, pitch,
                        (uint8_t *)result + done * format->channels, length - done);
}

void INSTALLER(planes)(Kernels *kernels) {
    kernels->split = split;
    kernels->merge = merge;
}
