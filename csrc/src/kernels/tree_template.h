/* The window that slides a segment tree. Include a header of sixteens first. */
#include "kernels/families.h"

#define Count uint32_t
#define SIZED(name) name##32
#include "kernels/clipping.h"

/* One step's changes would all queue on the same few counters of the root, so they are summed as
 * vectors of bytes instead. Row FANOUT, for the absent key, is empty. */
enum { EDGES_AT_ONCE = INT8_MAX };
#define ONE_AT(digit) [digit][digit] = 1
static const int8_t one_at[FANOUT + 1][FANOUT] = {
    ONE_AT(0), ONE_AT(1), ONE_AT(2),  ONE_AT(3),  ONE_AT(4),  ONE_AT(5),  ONE_AT(6),  ONE_AT(7),
    ONE_AT(8), ONE_AT(9), ONE_AT(10), ONE_AT(11), ONE_AT(12), ONE_AT(13), ONE_AT(14), ONE_AT(15),
};

ALWAYS_INLINE void step(const Tree *tree, const Edge *edges, size_t edge_count, size_t x) {
    int8_t change[FANOUT] = {0};
    for (size_t e = 0; e < edge_count; e++) {
        const uint32_t entering = edges[e].entering[x], leaving = edges[e].leaving[x];
        tree_adjust(tree, 1, entering, 1);
        tree_adjust(tree, 1, leaving, -1);
        const int8_t *gain = one_at[prefix_of(entering, 0, tree->tiers)];
        const int8_t *loss = one_at[prefix_of(leaving, 0, tree->tiers)];
        NO_UNROLL
        for (size_t child = 0; child < FANOUT; child++)
            change[child] = (int8_t)(change[child] + gain[child] - loss[child]);
    }
    NO_UNROLL
    for (size_t child = 0; child < FANOUT; child++)
        tree->counts[0][child] = (uint32_t)((int32_t)tree->counts[0][child] + change[child]);
}

ALWAYS_INLINE void slide(unsigned tiers, Tree tree, const Edge *edges, size_t edge_count,
                         const uint16_t *centres, const Tally *tally, size_t length) {
    tree.tiers = tiers;
    for (size_t x = 0; x < length; x++) {
        for (size_t first = 0; x > 0 && first < edge_count; first += EDGES_AT_ONCE)
            step(&tree, edges + first, MIN(edge_count - first, EDGES_AT_ONCE), x - 1);
        const uint32_t total = tree_total(&tree);
        if (tiers == 2 && tally->cap_share > 0) {
            tally_clipped32(tree.counts[1], false, NULL, NULL, total, centres[x], tally, x);
        } else {
            const uint32_t below = tree_count_below(&tree, centres[x]);
            tally->total[x] = total;
            tally->below[x] = below;
            tally->above[x] = total - below - tree_leaves(&tree)[centres[x]];
        }
    }
}

static void slide_tree(const Tree *tree, const Edge *edges, size_t edge_count,
                       const uint16_t *centres, const Tally *tally, size_t length) {
    if (tree->tiers == 2)
        slide(2, *tree, edges, edge_count, centres, tally, length);
    else if (tree->tiers == 3)
        slide(3, *tree, edges, edge_count, centres, tally, length);
    else
        slide(4, *tree, edges, edge_count, centres, tally, length);
}

void INSTALLER(tree)(Kernels *kernels) {
    kernels->slide_tree = slide_tree;
}
