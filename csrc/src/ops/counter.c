#include "ops/counter.h"

#include <stdlib.h>
#include <string.h>

enum {
    /* Neighbours count in different copies of a table, so that equal ones do not queue on one
     * counter, as long as all the copies fit the first-level cache. */
    COPIES = 4,
    MOST_BINS_COPIED = 2048,
    /* Counting pairs halves the increments, but its table takes as long to clear and fold as that
     * saves on half this many pixels. */
    FEWEST_PIXELS_PAIRED = 128 * 1024,
    PAIRS = 256 * 256,
    STRETCH_BYTES = 64,
    BATCH = 2048
};

static size_t table_length(const Counter *counter) {
    return counter->copy_pitch ? COPIES * counter->copy_pitch : counter->bins;
}

bool histeq_open_counter(Counter *counter, SampleType type, size_t bins, size_t expected) {
    *counter = (Counter){.type = type, .bins = bins};
    /* The padding keeps the copies of one bin from being a multiple of 4 KiB apart. */
    if (bins <= MOST_BINS_COPIED)
        counter->copy_pitch = MAX(bins, 256) + CACHE_LINE / sizeof(uint32_t);
    const size_t table_bytes = table_length(counter) * sizeof(uint32_t);
    const bool paired = type == SAMPLE_U8 && expected >= FEWEST_PIXELS_PAIRED;
    counter->table = calloc(1, table_bytes + (paired ? PAIRS : 0));
    if (counter->table && paired)
        counter->pairs = (uint8_t *)counter->table + table_bytes;
    return counter->table != NULL;
}

void histeq_close_counter(Counter *counter) {
    free(counter->table);
}

ALWAYS_INLINE uint64_t word_at(const void *bytes, size_t index) {
    uint64_t word;
    memcpy(&word, (const char *)bytes + index * sizeof word, sizeof word);
    return word;
}

/* Whether all the levels in a stretch are the same, as in a sky, a margin or a drawing. */
ALWAYS_INLINE bool is_flat(const void *stretch, unsigned bits) {
    const uint64_t first = word_at(stretch, 0), last = word_at(stretch, STRETCH_BYTES / 8 - 1);
    uint64_t differences = last ^ (first << bits | first >> (64 - bits));
    if (differences)
        return false;
    for (size_t w = 1; w < STRETCH_BYTES / 8; w++)
        differences |= word_at(stretch, w) ^ first;
    return !differences;
}

ALWAYS_INLINE unsigned level_at(const void *levels, size_t i, unsigned bits) {
    return bits == 8 ? ((const uint8_t *)levels)[i] : ((const uint16_t *)levels)[i];
}

/* Each pair of levels has a one-byte counter, which carries into the table when it wraps. */
ALWAYS_INLINE void count_pairs(uint8_t *pairs, uint32_t *table, const uint8_t *stretch) {
    UNROLL
    for (size_t i = 0; i < STRETCH_BYTES; i += 2) {
        uint16_t pair;
        memcpy(&pair, stretch + i, sizeof pair);
        if (UNLIKELY(++pairs[pair] == 0)) {
            table[stretch[i]] += 256;
            table[stretch[i + 1]] += 256;
        }
    }
}

ALWAYS_INLINE void count_singly(uint32_t *const copies[COPIES], const void *stretch,
                                unsigned bits) {
    UNROLL
    for (size_t w = 0; w < STRETCH_BYTES / 8; w++) {
        uint64_t word = word_at(stretch, w);
        UNROLL
        for (unsigned k = 0; k < 64 / bits; k++)
            copies[k % COPIES][word >> k * bits & ((1u << bits) - 1)]++;
    }
}

ALWAYS_INLINE void count_all(const Counter *counter, const void *levels, size_t length,
                             unsigned bits, bool paired) {
    const size_t stretch_length = STRETCH_BYTES * 8 / bits, pitch = counter->copy_pitch;
    uint32_t *const table = counter->table;
    uint32_t *const copies[COPIES] = {table, table + pitch, table + 2 * pitch, table + 3 * pitch};
    uint8_t *const pairs = counter->pairs;
    const uint8_t *stretch = levels;
    for (; length >= stretch_length; length -= stretch_length, stretch += STRETCH_BYTES) {
        if (is_flat(stretch, bits))
            table[level_at(stretch, 0, bits)] += (uint32_t)stretch_length;
        else if (paired)
            count_pairs(pairs, table, stretch);
        else
            count_singly(copies, stretch, bits);
    }
    for (size_t i = 0; i < length; i++)
        table[level_at(stretch, i, bits)]++;
}

static void count_integers(const Counter *counter, const void *levels, size_t length) {
    if (counter->type != SAMPLE_U8)
        count_all(counter, levels, length, 16, false);
    else if (counter->pairs)
        count_all(counter, levels, length, 8, true);
    else
        count_all(counter, levels, length, 8, false);
}

static void count_batch(const Counter *counter, const void *levels, const uint8_t *measured,
                        size_t length) {
    union {
        uint8_t bytes[BATCH];
        uint16_t words[BATCH];
    } batch;
    if (counter->type == SAMPLE_F64) {
        const double top = (double)(counter->bins - 1), *shares = levels;
        for (size_t i = 0; i < length; i++)
            batch.words[i] = (uint16_t)(int32_t)(MAX(shares[i], 0) * top + ROUNDING_HALF);
        levels = batch.words;
    }
    if (measured && memchr(measured, 0, length)) {
        size_t kept = 0;
        if (counter->type == SAMPLE_U8)
            for (size_t i = 0; i < length; kept += measured[i++] != 0)
                batch.bytes[kept] = ((const uint8_t *)levels)[i];
        else
            for (size_t i = 0; i < length; kept += measured[i++] != 0)
                batch.words[kept] = ((const uint16_t *)levels)[i];
        levels = &batch;
        length = kept;
    }
    count_integers(counter, levels, length);
}

void histeq_count_levels(Counter *counter, const void *levels, const uint8_t *measured,
                         size_t length) {
    if (!measured && counter->type != SAMPLE_F64) {
        count_integers(counter, levels, length);
        return;
    }
    for (size_t start = 0; start < length; start += BATCH)
        count_batch(counter, (const char *)levels + start * sample_size(counter->type),
                    measured ? measured + start : NULL, MIN(length - start, BATCH));
}

/* One level of a pair picks the row and the other the column, whichever the byte order. */
static void fold_pairs(uint8_t *pairs, uint32_t *table) {
    uint16_t columns[256] = {0};
    for (size_t row = 0; row < 256; row++) {
        uint16_t sum = 0;
        for (size_t column = 0; column < 256; column++) {
            uint8_t count = pairs[row * 256 + column];
            sum = (uint16_t)(sum + count);
            columns[column] = (uint16_t)(columns[column] + count);
        }
        table[row] += sum;
    }
    for (size_t column = 0; column < 256; column++)
        table[column] += columns[column];
    memset(pairs, 0, PAIRS);
}

void histeq_drain_counter(Counter *counter, uint64_t *counts, size_t bins) {
    uint32_t *table = counter->table;
    const size_t levels = counter->bins, pitch = counter->copy_pitch;
    if (counter->pairs)
        fold_pairs(counter->pairs, table);
    for (size_t copy = 1; pitch && copy < COPIES; copy++)
        for (size_t level = 0; level < levels; level++)
            table[level] += table[copy * pitch + level];
    for (size_t level = 0; level < levels; level++)
        counts[bin_of_level(level, levels, bins)] += table[level];
    memset(table, 0, table_length(counter) * sizeof *table);
}
