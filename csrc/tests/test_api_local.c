/* The public local operations and the segment tree. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "histeq.h"

enum { WIDTH = 37, HEIGHT = 23 };

static histeq_image gray(void *data, size_t width, size_t height) {
    return (histeq_image){data, width, height, (ptrdiff_t)width, 1, 8};
}

static size_t count_below(const histeq_tree *tree, int level) {
    size_t count;
    CHECK(histeq_tree_count_below(tree, level, &count) == HISTEQ_OK);
    return count;
}

static void test_tree_agrees_with_a_plain_histogram(void) {
    histeq_tree *tree;
    CHECK(histeq_tree_create(&tree) == HISTEQ_OK);
    size_t counts[256] = {0};
    for (int step = 0; step < 5000; step++) {
        const int level = (int)random_below(256);
        if (random_below(3)) {
            CHECK(histeq_tree_insert(tree, level) == HISTEQ_OK);
            counts[level]++;
        } else {
            CHECK(histeq_tree_remove(tree, level) ==
                  (counts[level] ? HISTEQ_OK : HISTEQ_ERROR_ARGUMENT));
            counts[level] -= counts[level] > 0;
        }
        size_t sum = 0;
        for (int limit = 0; limit < 256; sum += counts[limit++])
            CHECK(count_below(tree, limit) == sum);
        CHECK(count_below(tree, 256) == sum);
    }
    histeq_tree_destroy(tree);
}

static void test_bad_tree_arguments(void) {
    histeq_tree *tree;
    size_t count;
    CHECK(histeq_tree_create(NULL) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_tree_create(&tree) == HISTEQ_OK);
    const histeq_status refused[] = {
        histeq_tree_insert(tree, -1),
        histeq_tree_insert(tree, 256),
        histeq_tree_insert(NULL, 0),
        histeq_tree_remove(tree, -1),
        histeq_tree_remove(tree, 1000),
        histeq_tree_remove(NULL, 0),
        histeq_tree_count_below(tree, -1, &count),
        histeq_tree_count_below(tree, 257, &count),
        histeq_tree_count_below(tree, 0, NULL),
        histeq_tree_count_below(NULL, 0, &count),
    };
    for (size_t i = 0; i < COUNT_OF(refused); i++)
        CHECK(refused[i] == HISTEQ_ERROR_ARGUMENT);
    CHECK(count_below(tree, 256) == 0);
    histeq_tree_destroy(tree);
    histeq_tree_destroy(NULL);
}

static int middle_rank(uint8_t pixels[HEIGHT][WIDTH], int row, int column, int across, int down) {
    int total = 0, halves = 0;
    for (int y = MAX(row - down, 0); y <= MIN(row + down, HEIGHT - 1); y++)
        for (int x = MAX(column - across, 0); x <= MIN(column + across, WIDTH - 1); x++, total++)
            halves += (pixels[y][x] < pixels[row][column]) + (pixels[y][x] <= pixels[row][column]);
    return 255 * halves / (2 * total);
}

static void test_window_in_place_agrees_with_counting(void) {
    uint8_t pixels[HEIGHT][WIDTH], result[HEIGHT][WIDTH];
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i / WIDTH][i % WIDTH] = (uint8_t)random_below(20);
    memcpy(result, pixels, sizeof result);
    const histeq_image upside_down = {
        (uint8_t *)result + sizeof result - WIDTH, WIDTH, HEIGHT, -WIDTH, 1, 8};
    CHECK(histeq_equalize_local(&upside_down, &upside_down, NULL, 7, 3, NULL) == HISTEQ_OK);
    for (int row = 0; row < HEIGHT; row++)
        for (int column = 0; column < WIDTH; column++)
            CHECK(result[row][column] == middle_rank(pixels, row, column, 3, 1));
}

static histeq_status slide(size_t width, size_t height, histeq_local_options options) {
    uint8_t pixels[4] = {1, 2, 3, 4};
    const histeq_image image = gray(pixels, 2, 2);
    options.size = sizeof options;
    const histeq_status status =
        histeq_equalize_local(&image, &image, NULL, width, height, &options);
    CHECK((status == HISTEQ_OK) == (pixels[0] != 1));
    return status;
}

static void test_bad_windows(void) {
    const histeq_local_options plain = {0}, reflected = {.border = HISTEQ_BORDER_REFLECT};
    CHECK(slide(0, 3, plain) == HISTEQ_ERROR_ARGUMENT);
    CHECK(slide(3, 0, plain) == HISTEQ_ERROR_ARGUMENT);
    CHECK(slide(INT32_MAX, INT32_MAX, plain) == HISTEQ_OK);
    CHECK(slide((size_t)INT32_MAX + 1, 1, plain) == HISTEQ_ERROR_TOO_LARGE);
    CHECK(slide(SIZE_MAX, SIZE_MAX, plain) == HISTEQ_ERROR_TOO_LARGE);
    CHECK(slide(4097, 1, reflected) == HISTEQ_OK);
    CHECK(slide(1, 4098, reflected) == HISTEQ_ERROR_TOO_LARGE);

    const histeq_local_options bad[] = {
        {.rule = (histeq_rank)3}, {.border = (histeq_border)4},         {.clip_limit = -1},
        {.clip_limit = NAN},      {.footprint = (const uint8_t[9]){0}},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++)
        CHECK(slide(3, 3, bad[i]) == HISTEQ_ERROR_ARGUMENT);
}

static void test_window_refuses_to_write_over_its_mask(void) {
    uint8_t pixels[4] = {1, 2, 3, 4}, mask[4] = {1, 1, 1, 1};
    const histeq_image source = gray(pixels, 2, 2), target = gray(mask, 2, 2);
    const histeq_pixel_options options = {.size = sizeof options, .mask = mask + 2};
    CHECK(histeq_equalize_local(&source, &target, &options, 3, 3, NULL) == HISTEQ_ERROR_OVERLAP);
    CHECK(histeq_equalize_local(&source, &source, &options, 3, 3, NULL) == HISTEQ_OK);
}

static void test_clahe_blends_middle_ranks(void) {
    uint8_t pixels[4] = {10, 11, 200, 201};
    const histeq_image image = gray(pixels, 4, 1);
    const histeq_clahe_options options = {.size = sizeof options, .tiles_across = 2};
    CHECK(histeq_clahe(&image, &image, NULL, 0, &options) == HISTEQ_OK);
    CHECK(memcmp(pixels, ((uint8_t[]){64, 143, 112, 191}), 4) == 0);
}

static void test_bad_grids(void) {
    static uint8_t pixels[300 * 300];
    const histeq_image image = gray(pixels, 300, 300);
    histeq_clahe_options options = {.size = sizeof options, .bins = 1};
    CHECK(histeq_clahe(&image, &image, NULL, 2, &options) == HISTEQ_ERROR_ARGUMENT);
    options.bins = 65537;
    CHECK(histeq_clahe(&image, &image, NULL, 2, &options) == HISTEQ_ERROR_ARGUMENT);
    options = (histeq_clahe_options){sizeof options, SIZE_MAX, SIZE_MAX, 0};
    CHECK(histeq_clahe(&image, &image, NULL, 2, &options) == HISTEQ_ERROR_TOO_LARGE);
    CHECK(histeq_clahe(&image, &image, NULL, -1, NULL) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_clahe(&image, &image, NULL, NAN, NULL) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_clahe(&image, NULL, NULL, 2, NULL) == HISTEQ_ERROR_ARGUMENT);
#if SIZE_MAX > UINT32_MAX
    const histeq_image endless = gray(pixels, 1, (size_t)1 << 39);
    CHECK(histeq_clahe(&endless, &endless, NULL, 2, NULL) == HISTEQ_ERROR_TOO_LARGE);
#endif
}

static void test_empty_images(void) {
    const histeq_image empty = gray(NULL, 0, 5);
    CHECK(histeq_clahe(&empty, &empty, NULL, 2, NULL) == HISTEQ_OK);
    CHECK(histeq_equalize_local(&empty, &empty, NULL, 3, 3, NULL) == HISTEQ_OK);
}

int main(void) {
    test_tree_agrees_with_a_plain_histogram();
    test_bad_tree_arguments();
    test_window_in_place_agrees_with_counting();
    test_bad_windows();
    test_window_refuses_to_write_over_its_mask();
    test_clahe_blends_middle_ranks();
    test_bad_grids();
    test_empty_images();
    return EXIT_SUCCESS;
}
