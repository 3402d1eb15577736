#include "ops/global.h"
#include "pixels/sweep.h"

static void brightness_run(void *context, Cursor *cursor) {
    (void)context;
    const PixelFormat *format = &cursor->canvas->format;
    const Run *run = &cursor->run;
    histeq_brightness_kernel(cursor->kernels, format)(format, run->pixels, run->result,
                                                      run->length);
}

histeq_status histeq_brightness_of_canvas(const Canvas *canvas) {
    Sweep sweep = histeq_plan_sweep(canvas, WANT_RESULT, brightness_run, NULL);
    return histeq_sweep(&sweep);
}

static void convert_run(void *context, Cursor *cursor) {
    const ColorSpace *spaces = context;
    const Run *run = &cursor->run;
    cursor->kernels->convert(&cursor->canvas->format, run->pixels, spaces[0], spaces[1],
                             run->result, run->length);
}

histeq_status histeq_convert_canvas(const Canvas *canvas, ColorSpace source, ColorSpace target) {
    ColorSpace spaces[] = {source, target};
    Sweep sweep = histeq_plan_sweep(canvas, WANT_RESULT, convert_run, spaces);
    return histeq_sweep(&sweep);
}
