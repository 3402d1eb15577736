#include "runtime/arena.h"

#include <stdlib.h>

void *histeq_take(Arena *arena, size_t count, size_t size) {
    /* A link to the piece before, then padding on both sides. */
    const size_t extra = sizeof(void *) + 2 * CACHE_LINE;
    const bool fits = size == 0 || count <= (PTRDIFF_MAX - extra) / size;
    void **piece = fits && !arena->failed ? calloc(1, count * size + extra) : NULL;
    if (!piece) {
        arena->failed = true;
        return NULL;
    }
    *piece = arena->newest;
    arena->newest = piece;
    char *start = (char *)(piece + 1);
    return start + (CACHE_LINE - (uintptr_t)start % CACHE_LINE);
}

histeq_status histeq_release(Arena *arena) {
    while (arena->newest) {
        void **piece = arena->newest;
        arena->newest = *piece;
        free(piece);
    }
    return arena->failed ? HISTEQ_ERROR_MEMORY : HISTEQ_OK;
}
