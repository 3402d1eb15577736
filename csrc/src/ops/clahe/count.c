/* One task counts one tile, so no counts are shared. */
#include "ops/clahe/clahe.h"
#include "ops/counter.h"
#include "pixels/cursor.h"
#include "runtime/pool.h"

/* Below this many pixels, clearing and folding a counter's tables costs more than it saves. */
enum { FEWEST_PIXELS_FOR_A_COUNTER = 2048 };

typedef struct {
    Cursor *cursor;
    uint16_t *keys;
    Counter counters[MAX_CHANNELS]; /* for whole pixels */
    size_t pending;                 /* how many those hold */
} Worker;

typedef struct {
    const Grid *grid;
    size_t tiles;
    uint64_t *counts;
    Worker *workers;
} Job;

typedef struct {
    size_t number, index[MAX_GRID_AXES];
    Reach reach[MAX_GRID_AXES];
    bool is_large;
} Tile;

static uint64_t *counts_of(const Job *job, const Tile *tile, size_t plane) {
    return job->counts + (plane * job->tiles + tile->number) * job->grid->bins;
}

static bool levels_are_byte_bins(const PixelFormat *format, const Grid *grid) {
    return format->level == SAMPLE_U8 && format->levels == grid->bins;
}

static void drain(const Job *job, Worker *worker, const Tile *tile) {
    for (size_t plane = 0; worker->pending && plane < worker->cursor->canvas->format.planes;
         plane++)
        histeq_drain_counter(&worker->counters[plane], counts_of(job, tile, plane), job->grid->bins,
                             job->tiles);
    worker->pending = 0;
}

/* `weight` is the share of this row that lies in the tile. */
static void count_run(const Job *job, Worker *worker, const Tile *tile, uint64_t weight) {
    const Cursor *cursor = worker->cursor;
    const PixelFormat *format = &cursor->canvas->format;
    const size_t last = job->grid->axis_count - 1;
    const Axis *axis = &job->grid->axes[last];
    const size_t start = cursor->run.column, length = cursor->run.length;

    /* The counter takes the run from `first` to `end`, and the rest is weighed pixel by pixel. */
    size_t first = 0, end = 0;
    if (tile->is_large && weight * axis->tiles == job->tiles) {
        first = CLAMP(tile->reach[last].whole_first, start, start + length) - start;
        end = CLAMP(tile->reach[last].whole_end, start + first, start + length) - start;
        if (length > COUNTER_CAPACITY - worker->pending)
            drain(job, worker, tile);
        worker->pending += end - first;
    }
    const bool bytes = levels_are_byte_bins(format, job->grid);
    for (size_t plane = 0; plane < format->planes; plane++) {
        const uint8_t *levels = cursor->levels[plane], *measured = cursor->run.measured[plane];
        if (!bytes)
            cursor->kernels->bin_levels(format, levels, job->grid->bins, worker->keys, length);
        histeq_count_levels(&worker->counters[plane],
                            bytes ? (const void *)(levels + first) : worker->keys + first,
                            measured ? measured + first : NULL, end - first);
        uint64_t *counts = counts_of(job, tile, plane);
        for (size_t i = first ? 0 : end; i < length; i = i + 1 == first ? end : i + 1)
            if (!measured || measured[i])
                counts[bytes ? levels[i] : worker->keys[i]] +=
                    weight * histeq_tile_share(axis, tile->index[last], start + i);
    }
}

/* Visits the tile's rows, fixing one axis at each depth. */
static void count_rows(const Job *job, Worker *worker, const Tile *tile, size_t depth, size_t row,
                       uint64_t weight) {
    const Axis *axis = &job->grid->axes[depth];
    const Reach reach = tile->reach[depth];
    if (depth + 1 < job->grid->axis_count) {
        for (size_t at = reach.first; at < reach.end; at++)
            count_rows(job, worker, tile, depth + 1, row * axis->length + at,
                       weight * histeq_tile_share(axis, tile->index[depth], at));
        return;
    }
    const size_t capacity = worker->cursor->run.capacity;
    for (size_t column = reach.first; column < reach.end; column += capacity) {
        histeq_read_run(worker->cursor, row, column, MIN(reach.end - column, capacity),
                        WANT_LEVELS | WANT_MEASURED);
        histeq_expect_next_row(worker->cursor);
        count_run(job, worker, tile, weight);
    }
}

static void count_tile(void *context, size_t number, int worker) {
    const Job *job = context;
    Tile tile = {.number = number};
    size_t pixels = 1;
    for (size_t a = job->grid->axis_count; a-- > 0; number /= job->grid->axes[a].tiles) {
        tile.index[a] = number % job->grid->axes[a].tiles;
        tile.reach[a] = histeq_tile_reach(&job->grid->axes[a], tile.index[a]);
        pixels *= tile.reach[a].end - tile.reach[a].first;
    }
    if (job->grid->turned)
        tile.number = tile_number(job->grid, tile.index[0], tile.index[1]);
    tile.is_large = pixels >= MAX(FEWEST_PIXELS_FOR_A_COUNTER, job->grid->bins);
    if (pixels)
        count_rows(job, &job->workers[worker], &tile, 0, 0, 1);
    drain(job, &job->workers[worker], &tile);
}

histeq_status histeq_count_tiles(const Canvas *canvas, const Grid *grid, uint64_t *counts) {
    const PixelFormat *format = &canvas->format;
    const int workers = histeq_workers_for(canvas->width * canvas->height, pixel_size(format));
    const size_t capacity = histeq_run_capacity(canvas);
    const SampleType key_type = levels_are_byte_bins(format, grid) ? SAMPLE_U8 : SAMPLE_U16;

    Arena arena = {0};
    Cursor *cursors = histeq_open_cursors(canvas, workers, capacity, &arena);
    Job job = {grid, tile_count(grid), counts,
               histeq_take(&arena, (size_t)workers, sizeof(Worker))};
    for (int index = 0; index < workers && !arena.failed; index++) {
        Worker *worker = &job.workers[index];
        worker->cursor = &cursors[index];
        worker->keys = histeq_take(&arena, capacity, sizeof *worker->keys);
        for (size_t plane = 0; plane < format->planes; plane++)
            worker->counters[plane] = histeq_open_counter(key_type, grid->bins, 0, &arena);
    }
    if (!arena.failed)
        histeq_run_tasks(count_tile, &job, job.tiles, workers);
    return histeq_release(&arena);
}
