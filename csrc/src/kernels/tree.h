/* A segment tree that counts keys. Each node has 16 children, which fill a vector, so two tiers
 * hold 256 leaves; for more keys, further tiers nest under each leaf. */
#ifndef HISTEQ_TREE_H
#define HISTEQ_TREE_H

#include <string.h>

#include "common.h"

enum { FANOUT = 16, DIGIT_BITS = 4, MAX_TIERS = 4 };

typedef struct {
    unsigned tiers;
    /* counts[t][i] is the number of keys whose first t + 1 digits are i. Each tier has one spare
     * entry at its end, for `absent_key`. */
    uint32_t *counts[MAX_TIERS];
} Tree;

static inline unsigned tiers_for(size_t keys) {
    return keys <= 256 ? 2 : keys <= 4096 ? 3 : 4;
}

static inline size_t tier_length(unsigned tier) {
    return ((size_t)FANOUT << DIGIT_BITS * tier) + 1;
}

/* May be inserted and removed like any other, but is never counted. */
static inline uint32_t absent_key(unsigned tiers) {
    return 1u << DIGIT_BITS * tiers;
}

ALWAYS_INLINE uint32_t prefix_of(uint32_t key, unsigned tier, unsigned tiers) {
    return key >> DIGIT_BITS * (tiers - 1 - tier);
}

static inline void tree_clear(const Tree *tree) {
    for (unsigned tier = 0; tier < tree->tiers; tier++)
        memset(tree->counts[tier], 0, tier_length(tier) * sizeof(uint32_t));
}

/* Adds `change`, 1 or -1, to the key's counts from `first_tier` down. */
ALWAYS_INLINE void tree_adjust(const Tree *tree, unsigned first_tier, uint32_t key, int change) {
    UNROLL
    for (unsigned tier = first_tier; tier < tree->tiers; tier++)
        tree->counts[tier][prefix_of(key, tier, tree->tiers)] += (uint32_t)change;
}

ALWAYS_INLINE void tree_insert(const Tree *tree, uint32_t key) {
    tree_adjust(tree, 0, key, 1);
}

ALWAYS_INLINE void tree_remove(const Tree *tree, uint32_t key) {
    tree_adjust(tree, 0, key, -1);
}

ALWAYS_INLINE uint32_t sum_of_first(const uint32_t children[FANOUT], uint32_t count) {
    uint32_t sum = 0;
    NO_UNROLL
    for (int32_t child = 0; child < FANOUT; child++)
        sum += children[child] & (child < (int32_t)count ? UINT32_MAX : 0);
    return sum;
}

ALWAYS_INLINE uint32_t tree_count_below(const Tree *tree, uint32_t key) {
    uint32_t sum = 0;
    UNROLL
    for (unsigned tier = 0; tier < tree->tiers; tier++) {
        uint32_t prefix = prefix_of(key, tier, tree->tiers), digit = prefix % FANOUT;
        sum += sum_of_first(tree->counts[tier] + (prefix - digit), digit);
    }
    return sum;
}

ALWAYS_INLINE const uint32_t *tree_leaves(const Tree *tree) {
    return tree->counts[tree->tiers - 1];
}

ALWAYS_INLINE uint32_t tree_total(const Tree *tree) {
    return sum_of_first(tree->counts[0], FANOUT);
}

#endif
