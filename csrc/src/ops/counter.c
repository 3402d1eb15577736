#include "ops/counter.h"

#include <string.h>

#include "kernels/kernels.h"

/* Neighbours count in different copies of a table, so that equal ones do not queue on one counter.
 * There are as many as fit the first-level cache, padded so that they are not 4 KiB apart. */
enum {
    BYTE_COPIES = 16,
    BYTE_PITCH = 256 + 16,
    WORD_COPIES = 8,
    MOST_WORDS_COPIED = 768,
    WORD_PITCH = MOST_WORDS_COPIED + 16,
};

enum {
    /* The table of pairs takes as long to clear and fold as it saves on half this many pixels. */
    FEWEST_PIXELS_PAIRED = 64 * 1024,
    STRETCH_BYTES = 64,
    BATCH = 4096
};

/* Narrow counters keep the pairs in the cache, but must be folded before they can overflow. */
struct Pairs {
    uint16_t counts[256 * 256];
    size_t total;
};

Counter histeq_open_counter(SampleType type, size_t bins, size_t expected, Arena *arena) {
    Counter counter = {.type = type, .bins = bins, .copies = 1, .pitch = bins};
    if (type == SAMPLE_U8) {
        counter.copies = BYTE_COPIES;
        counter.pitch = BYTE_PITCH;
    } else if (bins <= MOST_WORDS_COPIED) {
        counter.copies = WORD_COPIES;
        counter.pitch = WORD_PITCH;
    }
    counter.table = histeq_take(arena, counter.copies * counter.pitch, sizeof(uint32_t));
    if (type == SAMPLE_U8 && expected >= FEWEST_PIXELS_PAIRED)
        counter.pairs = histeq_take(arena, 1, sizeof *counter.pairs);
    return counter;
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

ALWAYS_INLINE uint32_t four_bytes_at(const uint8_t *bytes) {
    uint32_t four;
    memcpy(&four, bytes, sizeof four);
    return four;
}

ALWAYS_INLINE void count_singly(uint32_t *table, size_t copies, size_t pitch, unsigned bits,
                                const uint8_t *bytes, size_t length) {
    const size_t stretch_length = STRETCH_BYTES * 8 / bits;
    for (; length >= stretch_length; length -= stretch_length, bytes += STRETCH_BYTES) {
        PREFETCH_AHEAD(bytes);
        if (is_flat(bytes, bits)) {
            table[level_at(bytes, 0, bits)] += (uint32_t)stretch_length;
            continue;
        }
        UNROLL
        for (size_t offset = 0; offset < STRETCH_BYTES; offset += 4) {
            uint32_t four = four_bytes_at(bytes + offset);
            UNROLL
            for (unsigned shift = 0; shift < 32; shift += bits) {
                uint32_t *copy = table + (offset * 8 + shift) / bits % copies * pitch;
                copy[four >> shift & ((1u << bits) - 1)]++;
            }
        }
    }
    for (size_t i = 0; i < length; i++)
        table[level_at(bytes, i, bits)]++;
}

static void fold_pairs(const Counter *counter) {
    if (counter->pairs->total)
        histeq_kernels()->fold_pairs(counter->pairs->counts, counter->table);
    counter->pairs->total = 0;
}

/* One increment counts two neighbours. Successive ones come from streams that lie `gap` apart, so
 * that they seldom hit the same counter. */
enum { STREAMS = 8, NARROWEST_GAP = 16, WIDEST_GAP = 128 };

ALWAYS_INLINE void count_pairs(const Counter *counter, const uint8_t *levels, size_t gap) {
    Pairs *pairs = counter->pairs;
    if (pairs->total + STREAMS * gap / 2 > UINT16_MAX)
        fold_pairs(counter);
    pairs->total += STREAMS * gap / 2;
    const uint8_t *ahead = levels;
    for (const uint8_t *end = levels + gap; levels < end; levels += 4, ahead += 4 * STREAMS) {
        PREFETCH_AHEAD(ahead);
        uint32_t fours[STREAMS];
        UNROLL
        for (size_t stream = 0; stream < STREAMS; stream++)
            fours[stream] = four_bytes_at(levels + stream * gap);
        UNROLL
        for (size_t stream = 0; stream < STREAMS; stream++)
            pairs->counts[fours[stream] & 0xffff]++;
        UNROLL
        for (size_t stream = 0; stream < STREAMS; stream++)
            pairs->counts[fours[stream] >> 16]++;
    }
}

/* Pairs are slower than single levels where one pair keeps recurring. A few samples tell. */
static bool suits_pairs(const uint8_t *levels, size_t gap) {
    int recurring = 0;
    UNROLL
    for (size_t stream = 1; stream < STREAMS; stream++)
        recurring += memcmp(levels + stream * gap, levels + (stream - 1) * gap, 2) == 0;
    return recurring < 3;
}

static void count_bytes(const Counter *counter, const uint8_t *levels, size_t length) {
    while (length) {
        const size_t gap = MIN(length / STREAMS / 4 * 4, WIDEST_GAP);
        const bool may_pair = counter->pairs && gap >= NARROWEST_GAP;
        const size_t step = may_pair ? STREAMS * gap : length;
        if (!may_pair || !suits_pairs(levels, gap))
            count_singly(counter->table, BYTE_COPIES, BYTE_PITCH, 8, levels, step);
        else if (gap == WIDEST_GAP)
            count_pairs(counter, levels, WIDEST_GAP);
        else
            count_pairs(counter, levels, gap);
        levels += step;
        length -= step;
    }
}

static void count_all(const Counter *counter, const void *levels, size_t length) {
    if (counter->type == SAMPLE_U8)
        count_bytes(counter, levels, length);
    else if (counter->copies > 1)
        count_singly(counter->table, WORD_COPIES, WORD_PITCH, 16, levels, length);
    else
        count_singly(counter->table, 1, 0, 16, levels, length);
}

/* Gathering the measured levels, without branches, lets the same loops count them. */
static void count_measured(const Counter *counter, const void *levels, const uint8_t *measured,
                           size_t length) {
    union {
        uint8_t bytes[BATCH];
        uint16_t words[BATCH];
    } batch;
    size_t kept = 0;
    if (counter->type == SAMPLE_U8)
        for (size_t i = 0; i < length; kept += measured[i++] != 0)
            batch.bytes[kept] = ((const uint8_t *)levels)[i];
    else
        for (size_t i = 0; i < length; kept += measured[i++] != 0)
            batch.words[kept] = ((const uint16_t *)levels)[i];
    count_all(counter, &batch, kept);
}

void histeq_count_levels(const Counter *counter, const void *levels, const uint8_t *measured,
                         size_t length) {
    if (!measured || !memchr(measured, 0, length)) {
        count_all(counter, levels, length);
        return;
    }
    for (size_t start = 0; start < length; start += BATCH)
        count_measured(counter, (const char *)levels + start * sample_size(counter->type),
                       measured + start, MIN(length - start, BATCH));
}

void histeq_drain_counter(const Counter *counter, uint64_t *counts, size_t bins, uint64_t weight) {
    uint32_t *table = counter->table;
    const size_t levels = counter->bins;
    if (counter->pairs)
        fold_pairs(counter);
    for (size_t copy = 1; copy < counter->copies; copy++)
        for (size_t level = 0; level < levels; level++)
            table[level] += table[copy * counter->pitch + level];
    for (size_t level = 0; level < levels; level++)
        counts[bin_of_level(level, levels, bins)] += weight * table[level];
    memset(table, 0, counter->copies * counter->pitch * sizeof *table);
}
