/* The public segment tree: two tiers of kernels/tree.h, with their memory and checks. */
#include "kernels/tree.h"

#include <stdlib.h>

enum { TIERS = 2, LEAVES = FANOUT * FANOUT };

struct histeq_tree {
    Tree tiers;
    uint32_t total;
    uint32_t branches[FANOUT + 1], leaves[LEAVES + 1];
};

static bool is_leaf(int level) {
    return level >= 0 && level < LEAVES;
}

histeq_status histeq_tree_create(histeq_tree **tree) {
    if (!tree)
        return HISTEQ_ERROR_ARGUMENT;
    histeq_tree *made = calloc(1, sizeof *made);
    if (!made)
        return HISTEQ_ERROR_MEMORY;
    made->tiers = (Tree){TIERS, {made->branches, made->leaves}};
    *tree = made;
    return HISTEQ_OK;
}

void histeq_tree_destroy(histeq_tree *tree) {
    free(tree);
}

histeq_status histeq_tree_insert(histeq_tree *tree, int level) {
    if (!tree || !is_leaf(level))
        return HISTEQ_ERROR_ARGUMENT;
    if (tree->total == UINT32_MAX)
        return HISTEQ_ERROR_TOO_LARGE;
    tree_insert(&tree->tiers, (uint32_t)level);
    tree->total++;
    return HISTEQ_OK;
}

histeq_status histeq_tree_remove(histeq_tree *tree, int level) {
    if (!tree || !is_leaf(level) || tree->leaves[level] == 0)
        return HISTEQ_ERROR_ARGUMENT;
    tree_remove(&tree->tiers, (uint32_t)level);
    tree->total--;
    return HISTEQ_OK;
}

histeq_status histeq_tree_count_below(const histeq_tree *tree, int level, size_t *count) {
    if (!tree || !count || !(is_leaf(level) || level == LEAVES))
        return HISTEQ_ERROR_ARGUMENT;
    *count = level == LEAVES ? tree->total : tree_count_below(&tree->tiers, (uint32_t)level);
    return HISTEQ_OK;
}
