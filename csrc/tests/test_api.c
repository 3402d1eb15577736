/* The public interface, as a C program would use it. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "histeq.h"

static histeq_image gray(void *data, size_t width, size_t height, ptrdiff_t stride) {
    return (histeq_image){data, width, height, stride, 1, 8};
}

static void test_equalize_between_strided_images(void) {
    uint8_t padded[6] = {100, 101, 7, 102, 103, 7}, flipped[4];
    histeq_image source = gray(padded, 2, 2, 3), target = gray(flipped + 2, 2, 2, -2);
    CHECK(histeq_equalize(&source, &target, NULL, NULL) == HISTEQ_OK);
    CHECK(memcmp(flipped, ((uint8_t[]){170, 255, 0, 85}), 4) == 0);

    histeq_equalize_options options = {.size = sizeof options, .rule = HISTEQ_RULE_CDF};
    CHECK(histeq_equalize(&source, &source, NULL, &options) == HISTEQ_OK);
    CHECK(memcmp(padded, ((uint8_t[]){64, 128, 7, 191, 255, 7}), 6) == 0);
}

static void test_histogram_leaves_out_masked_and_transparent_pixels(void) {
    uint16_t pixels[4][2] = {{5, 1}, {5, 65535}, {6, 0}, {7, 9}};
    histeq_image image = {pixels, 2, 2, 8, 2, 16};
    histeq_pixel_options options = {.size = sizeof options, .mask_stride = 2};
    options.mask = (uint8_t[]){1, 2, 3, 0};
    size_t rows, levels;
    CHECK(histeq_levels(&image, &options, &rows, &levels) == HISTEQ_OK);
    CHECK(rows == 1 && levels == 65536);
    static uint64_t counts[65536] = {[5] = 10};
    CHECK(histeq_histogram(&image, &options, counts, levels) == HISTEQ_OK);
    CHECK(counts[5] == 12 && counts[6] == 0 && counts[7] == 0);
    CHECK(histeq_histogram(&image, &options, counts, 256) == HISTEQ_ERROR_ARGUMENT);
}

static void test_lookup(void) {
    static uint16_t table[65536];
    for (size_t level = 0; level < COUNT_OF(table); level++)
        table[level] = (uint16_t)(level / 2);
    histeq_pixel_options options = {.size = sizeof options, .color = HISTEQ_COLOR_HSL};

    uint8_t bytes[3] = {120, 80, 40};
    histeq_image image = {bytes, 1, 1, 3, 3, 8};
    CHECK(histeq_lookup(&image, &image, &options, table, 511) == HISTEQ_OK);
    CHECK(bytes[0] == 60 && bytes[1] == 40 && bytes[2] == 20);

    uint16_t words[3] = {12000, 8000, 4000};
    histeq_image deep = {words, 1, 1, 6, 3, 16};
    CHECK(histeq_lookup(&deep, &deep, &options, table, 65536) == HISTEQ_OK);
    CHECK(words[0] == 6000 && words[1] == 4000 && words[2] == 2000);

    table[3] = 511;
    CHECK(histeq_lookup(&image, &image, &options, table, 511) == HISTEQ_ERROR_ARGUMENT);
    CHECK(bytes[0] == 60);
}

static void test_threads_agree_with_a_plain_count(void) {
    enum { SIDE = 1501 };
    static uint8_t pixels[SIDE * SIDE];
    uint64_t expected[256] = {0};
    for (size_t i = 0; i < sizeof pixels; i++)
        expected[pixels[i] = (uint8_t)(i / 50 + random_below(9))]++;
    histeq_image image = gray(pixels, SIDE, SIDE, SIDE);
    for (int threads = 1; threads <= 8; threads++) {
        uint64_t counts[256] = {0};
        CHECK(histeq_set_threads(threads) == HISTEQ_OK && histeq_get_threads() == threads);
        CHECK(histeq_histogram(&image, NULL, counts, 256) == HISTEQ_OK);
        CHECK(memcmp(counts, expected, sizeof counts) == 0);
    }
    CHECK(histeq_set_threads(-1) == HISTEQ_ERROR_ARGUMENT);
}

static void test_bad_images(void) {
    uint16_t memory[16] = {0};
    uint8_t *bytes = (uint8_t *)memory;
    const histeq_image good = gray(bytes, 2, 2, 4);
    const histeq_image bad[] = {
        gray(NULL, 2, 2, 4),     gray(bytes, 2, 2, 1),     gray(bytes, 2, SIZE_MAX / 2, 4),
        {bytes, 2, 2, 16, 5, 8}, {bytes, 2, 2, 16, 1, 12}, {bytes + 1, 2, 2, 4, 1, 16},
    };
    for (size_t i = 0; i < COUNT_OF(bad); i++) {
        CHECK(histeq_equalize(&bad[i], &good, NULL, NULL) == HISTEQ_ERROR_IMAGE);
        CHECK(histeq_equalize(&good, &bad[i], NULL, NULL) == HISTEQ_ERROR_IMAGE);
    }
    const histeq_image narrow = gray(bytes + 16, 1, 2, 4), empty = gray(NULL, 0, 3, 0);
    const histeq_image shifted = gray(bytes + 1, 2, 2, 4), beside = gray(bytes + 2, 2, 2, 4);
    CHECK(histeq_equalize(&good, NULL, NULL, NULL) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_equalize(&good, &narrow, NULL, NULL) == HISTEQ_ERROR_MISMATCH);
    CHECK(histeq_equalize(&good, &shifted, NULL, NULL) == HISTEQ_ERROR_OVERLAP);
    CHECK(histeq_equalize(&good, &beside, NULL, NULL) == HISTEQ_OK);
    CHECK(histeq_equalize(&empty, &empty, NULL, NULL) == HISTEQ_OK);
    CHECK(strstr(histeq_status_message(HISTEQ_ERROR_OVERLAP), "overlaps"));
}

static void test_overlap_agrees_with_marking_bytes(void) {
    for (int trial = 0; trial < 4000; trial++) {
        uint8_t memory[200] = {0}, marks[200] = {0};
        const size_t width = 1 + random_below(4), height = 1 + random_below(5);
        histeq_image images[2];
        bool shared = false;
        for (int k = 0; k < 2; k++) {
            const ptrdiff_t first = 70 + random_below(60);
            const ptrdiff_t stride =
                (ptrdiff_t)(width + random_below(12)) * (random_below(2) ? 1 : -1);
            images[k] = gray(memory + first, width, height, stride);
            for (size_t i = 0; i < width * height; i++)
                shared |=
                    marks[first + (ptrdiff_t)(i / width) * stride + (ptrdiff_t)(i % width)]++ > 0;
        }
        const bool same = images[0].data == images[1].data && images[0].stride == images[1].stride;
        CHECK(histeq_equalize(&images[0], &images[1], NULL, NULL) ==
              (shared && !same ? HISTEQ_ERROR_OVERLAP : HISTEQ_OK));
    }
}

static void test_absurd_strides(void) {
    uint8_t pixels[4] = {0};
    const histeq_image image = gray(pixels, 2, 2, 2);
    const histeq_pixel_options options = {
        .size = sizeof options, .mask = pixels, .mask_stride = PTRDIFF_MIN};
    CHECK(histeq_equalize(&image, &image, &options, NULL) == HISTEQ_ERROR_ARGUMENT);
    const histeq_image below_zero = gray((void *)(uintptr_t)4096, 2, 2, -8192);
    CHECK(histeq_equalize(&below_zero, &image, NULL, NULL) == HISTEQ_ERROR_IMAGE);
}

static void test_each_status_has_its_own_message(void) {
    for (int status = HISTEQ_OK; status <= HISTEQ_ERROR_UNDEFINED; status++)
        for (int other = status + 1; other <= HISTEQ_ERROR_UNDEFINED + 1; other++)
            CHECK(strcmp(histeq_status_message((histeq_status)status),
                         histeq_status_message((histeq_status)other)) != 0);
}

static void test_options_of_other_versions(void) {
    uint8_t pixels[2] = {1, 2};
    const histeq_image image = gray(pixels, 2, 1, 2);
    struct {
        histeq_equalize_options known;
        size_t added_later;
    } later = {.known.size = sizeof later};
    CHECK(histeq_equalize(&image, &image, NULL, &later.known) == HISTEQ_OK);
    later.added_later = 1;
    CHECK(histeq_equalize(&image, &image, NULL, &later.known) == HISTEQ_ERROR_ARGUMENT);

    histeq_equalize_options options = {.size = sizeof options, .clip_limit = NAN};
    CHECK(histeq_equalize(&image, &image, NULL, &options) == HISTEQ_ERROR_ARGUMENT);
    options.size = offsetof(histeq_equalize_options, clip_limit);
    CHECK(histeq_equalize(&image, &image, NULL, &options) == HISTEQ_OK);
    options.size = SIZE_MAX;
    CHECK(histeq_equalize(&image, &image, NULL, &options) == HISTEQ_ERROR_ARGUMENT);
    options.size = 0;
    CHECK(histeq_equalize(&image, &image, NULL, &options) == HISTEQ_ERROR_ARGUMENT);
}

int main(void) {
    test_equalize_between_strided_images();
    test_histogram_leaves_out_masked_and_transparent_pixels();
    test_lookup();
    test_threads_agree_with_a_plain_count();
    test_bad_images();
    test_overlap_agrees_with_marking_bytes();
    test_absurd_strides();
    test_each_status_has_its_own_message();
    test_options_of_other_versions();
    return EXIT_SUCCESS;
}
