/* Colour transfer that keeps the image's texture. The change that the transfer makes is smoothed
 * before it is added to the image, so whatever is finer than the smoothing comes through as it was.
 * The smoothing is a median, along the rows and then down the columns: unlike a blur, it leaves a
 * step exactly a step, and so makes no halo. */
#include <math.h>

#include "ops/transfer.h"
#include "pixels/cursor.h"
#include "pixels/regions.h"
#include "runtime/pool.h"

enum { REACH = MEDIAN_TAPS / 2, REGION_WIDTH = 1024, COST_PER_PIXEL = 32 };

/* Rows of floats hold every channel of every pixel, and NaN where one does not count. */
typedef struct {
    Cursor *input, *output;
    void *moved;
    float *padded;               /* the change, with REACH more pixels on each side */
    float *changes[MEDIAN_TAPS]; /* rings, by row of the image */
    float *smoothed[MEDIAN_TAPS];
    float *median;
} Worker;

typedef struct {
    const Transfer *transfer;
    float share;
    float *shifts; /* for each sample of a row */
    Partition partition;
    Worker *workers;
} Job;

static void find_change(const Job *job, const Worker *worker, Region region, size_t row) {
    Cursor *input = worker->input;
    const PixelFormat *format = &input->canvas->format;
    const size_t channels = format->channels, width = input->canvas->width;
    const ptrdiff_t origin = (ptrdiff_t)region.column - REACH, first = MAX(origin, 0);
    const ptrdiff_t end = origin + (ptrdiff_t)region.width + 2 * REACH;
    const size_t length = (size_t)(MIN(end, (ptrdiff_t)width) - first);
    histeq_read_run(input, row, (size_t)first, length, WANT_MEASURED);
    mover_for(input->kernels, format)(format, input->run.pixels, job->transfer, worker->moved,
                                      length);

    float *change = worker->padded + (size_t)(first - origin) * channels;
    WITH_SAMPLE(format->sample, {
        const Sample *before = input->run.pixels, *after = worker->moved;
        for (size_t i = 0; i < length * channels; i++)
            change[i] = (float)after[i] - (float)before[i];
    });
    memcpy(worker->changes[row % MEDIAN_TAPS], worker->padded + REACH * channels,
           region.width * channels * sizeof(float));
    const uint8_t *measured = input->run.measured[0];
    for (size_t i = 0; measured && i < length; i++)
        for (size_t c = 0; !measured[i] && c < channels; c++)
            change[i * channels + c] = NAN;
    for (ptrdiff_t x = origin; x < end; x = x == -1 ? (ptrdiff_t)width : x + 1)
        if (x < 0 || x >= (ptrdiff_t)width)
            memcpy(worker->padded + (size_t)(x - origin) * channels,
                   worker->padded + (size_t)(mirror(x, width) - origin) * channels,
                   channels * sizeof(float));

    const float *taps[MEDIAN_TAPS];
    for (size_t k = 0; k < MEDIAN_TAPS; k++)
        taps[k] = worker->padded + k * channels;
    input->kernels->median(taps, worker->smoothed[row % MEDIAN_TAPS], region.width * channels);
}

static void write_row(const Job *job, const Worker *worker, Region region, size_t row) {
    Cursor *output = worker->output;
    const PixelFormat *format = &output->canvas->format;
    const size_t length = region.width * format->channels;
    const float *taps[MEDIAN_TAPS];
    for (ptrdiff_t k = 0; k < MEDIAN_TAPS; k++)
        taps[k] = worker->smoothed[mirror((ptrdiff_t)row + k - REACH, output->canvas->height) %
                                   MEDIAN_TAPS];
    output->kernels->median(taps, worker->median, length);

    histeq_read_run(output, row, region.column, region.width, WANT_RESULT);
    const float *change = worker->changes[row % MEDIAN_TAPS], *median = worker->median;
    const float share = job->share, white = (float)format->white;
    const SampleType type = format->sample;
    WITH_SAMPLE(type, {
        const Sample *before = output->run.pixels;
        Sample *after = output->run.result;
        for (size_t i = 0; i < length; i++) {
            const float detail = IS_NAN(median[i]) ? 0 : median[i] - change[i];
            const float value = (float)before[i] + (change[i] + share * detail + job->shifts[i]);
            const float clamped = CLAMP(value, 0, white);
            after[i] = type == SAMPLE_F64 ? (Sample)clamped : (Sample)nearest_level(clamped);
        }
    });
    histeq_write_run(output);
}

static void transfer_region(void *context, size_t index, int worker_index) {
    const Job *job = context;
    const Worker *worker = &job->workers[worker_index];
    const Region region = histeq_region(&job->partition, index);
    size_t next = MAX(region.row, REACH) - REACH;
    for (size_t row = region.row; row < region.end_row; row++) {
        for (; next <= row + REACH && next < job->partition.height; next++)
            find_change(job, worker, region, next);
        write_row(job, worker, region, row);
    }
}

histeq_status histeq_move_colors_keeping_detail(const Canvas *canvas, const Transfer *transfer,
                                                double share, const double shift[3]) {
    if (canvas->width == 0 || canvas->height == 0)
        return HISTEQ_OK;
    Job job = {.transfer = transfer, .share = (float)share};
    job.partition = histeq_partition(canvas, REGION_WIDTH, 16 * REACH, COST_PER_PIXEL);
    const PixelFormat *format = &canvas->format;
    const int count = job.partition.workers;
    const size_t width = job.partition.region_width + 2 * REACH;
    const size_t floats = width * format->channels;

    Arena arena = {0};
    Cursor *inputs = histeq_open_cursors(canvas, count, width, &arena);
    Cursor *outputs = histeq_open_cursors(canvas, count, width, &arena);
    job.workers = histeq_take(&arena, (size_t)count, sizeof(Worker));
    job.shifts = histeq_take(&arena, floats, sizeof(float));
    for (size_t i = 0; job.shifts && i < floats; i += format->channels)
        for (size_t c = 0; c < 3; c++)
            job.shifts[i + c] = (float)(shift[format->bgr ? 2 - c : c] * format->white);
    for (int index = 0; index < count && !arena.failed; index++) {
        Worker *worker = &job.workers[index];
        worker->input = &inputs[index];
        worker->output = &outputs[index];
        worker->moved = histeq_take(&arena, width, pixel_size(format));
        worker->padded = histeq_take(&arena, floats, sizeof(float));
        worker->median = histeq_take(&arena, floats, sizeof(float));
        for (size_t k = 0; k < MEDIAN_TAPS; k++) {
            worker->changes[k] = histeq_take(&arena, floats, sizeof(float));
            worker->smoothed[k] = histeq_take(&arena, floats, sizeof(float));
        }
    }
    if (!arena.failed)
        histeq_run_tasks(transfer_region, &job, job.partition.count, count);
    return histeq_release(&arena);
}
