/* The public BMP reader and writer. fuzz_bmp.c gives the reader every other kind of file. */
#include <string.h>

#include "check.h"
#include "histeq.h"

enum { WIDTH = 5, HEIGHT = 7, STRIDE = 4 * WIDTH + 3, ROOM = 2000 };

static uint8_t pixels[HEIGHT * STRIDE];

static histeq_image strip_of(uint8_t *image, size_t first_row, size_t rows, int channels) {
    return (histeq_image){image + first_row * STRIDE, WIDTH, rows, STRIDE, channels, 8};
}

static size_t write_whole(uint8_t file[ROOM], int channels) {
    const histeq_image image = strip_of(pixels, 0, HEIGHT, channels);
    size_t size;
    CHECK(histeq_bmp_size(&image, NULL, &size) == HISTEQ_OK && size <= ROOM);
    CHECK(histeq_bmp_write(&image, NULL, file, size - 1) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_bmp_write(&image, NULL, file, size) == HISTEQ_OK);
    return size;
}

static void test_round_trip_in_strips(int channels) {
    uint8_t whole[ROOM], file[ROOM], again[sizeof pixels];
    const size_t size = write_whole(whole, channels);
    histeq_image info;
    CHECK(histeq_bmp_info(whole, size, NULL, &info) == HISTEQ_OK);
    CHECK(!info.data && info.width == WIDTH && info.height == HEIGHT && info.bits == 8);
    CHECK(info.channels == channels && info.stride == WIDTH * channels);

    for (size_t row = 0; row < HEIGHT; row += 3) {
        const size_t rows = MIN(3, HEIGHT - row);
        const histeq_image source = strip_of(pixels, row, rows, channels);
        const histeq_image target = strip_of(again, row, rows, channels);
        const histeq_bmp_write_options writing = {sizeof writing, HEIGHT, row};
        const histeq_bmp_read_options reading = {.size = sizeof reading, .first_row = row};
        CHECK(histeq_bmp_write(&source, &writing, file, size) == HISTEQ_OK);
        CHECK(histeq_bmp_read(whole, size, &reading, &target) == HISTEQ_OK);
    }
    CHECK(memcmp(file, whole, size) == 0);
    for (size_t start = 0; start < sizeof pixels; start += STRIDE)
        CHECK(memcmp(again + start, pixels + start, (size_t)info.stride) == 0);
}

static void test_bad_files(void) {
    uint8_t file[ROOM];
    const size_t size = write_whole(file, 3);
    histeq_image info;
    for (size_t cut = 2; cut < size; cut++)
        CHECK(histeq_bmp_info(file, cut, NULL, &info) == HISTEQ_ERROR_TRUNCATED);
    CHECK(histeq_bmp_info(file + 1, size - 1, NULL, &info) == HISTEQ_ERROR_FORMAT);
    CHECK(histeq_bmp_info(NULL, size, NULL, &info) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_bmp_info(file, SIZE_MAX, NULL, &info) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_bmp_info(file, size, NULL, NULL) == HISTEQ_ERROR_ARGUMENT);

    histeq_bmp_read_options options = {.size = sizeof options, .max_pixels = WIDTH * HEIGHT};
    CHECK(histeq_bmp_info(file, size, &options, &info) == HISTEQ_OK);
    options.max_pixels--;
    CHECK(histeq_bmp_info(file, size, &options, &info) == HISTEQ_ERROR_TOO_LARGE);
    options.undefined = (histeq_undefined)3;
    CHECK(histeq_bmp_info(file, size, &options, &info) == HISTEQ_ERROR_ARGUMENT);
}

static void test_bad_targets(void) {
    uint8_t file[ROOM];
    uint16_t memory[ROOM];
    const size_t size = write_whole(file, 3);
    const histeq_image mismatched[] = {
        {memory, WIDTH + 1, HEIGHT, 40, 3, 8},
        {memory, WIDTH, HEIGHT + 1, 40, 3, 8},
        {memory, WIDTH, HEIGHT, 40, 4, 8},
        {memory, WIDTH, HEIGHT, 40, 3, 16},
    };
    for (size_t i = 0; i < COUNT_OF(mismatched); i++)
        CHECK(histeq_bmp_read(file, size, NULL, &mismatched[i]) == HISTEQ_ERROR_MISMATCH);

    const histeq_image row = {memory, WIDTH, 1, 40, 3, 8}, inside = strip_of(file, 1, 1, 3);
    const histeq_image none = {NULL, WIDTH, 0, 0, 3, 8};
    const histeq_bmp_read_options options = {.size = sizeof options, .first_row = SIZE_MAX};
    CHECK(histeq_bmp_read(file, size, &options, &row) == HISTEQ_ERROR_MISMATCH);
    CHECK(histeq_bmp_read(file, size, NULL, &inside) == HISTEQ_ERROR_OVERLAP);
    CHECK(histeq_bmp_read(file, size, NULL, NULL) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_bmp_read(file, size, NULL, &none) == HISTEQ_OK);
}

static void test_bad_sources(void) {
    uint8_t file[ROOM];
    uint16_t deep = 0;
    size_t size;
    const histeq_image unsupported[] = {
        strip_of(pixels, 0, 1, 2), strip_of(pixels, 0, 0, 3), {&deep, 1, 1, 2, 1, 16}};
    for (size_t i = 0; i < COUNT_OF(unsupported); i++)
        CHECK(histeq_bmp_size(&unsupported[i], NULL, &size) == HISTEQ_ERROR_UNSUPPORTED);

    const histeq_image strip = strip_of(pixels, 0, 2, 3), inside = strip_of(file, 1, 1, 3);
    const histeq_bmp_write_options past = {sizeof past, 3, 2}, huge = {sizeof huge, 1 << 28, 0};
    CHECK(histeq_bmp_write(&strip, &past, file, ROOM) == HISTEQ_ERROR_MISMATCH);
    CHECK(histeq_bmp_size(&strip, &huge, &size) == HISTEQ_ERROR_TOO_LARGE);
    CHECK(histeq_bmp_size(&strip, NULL, NULL) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_bmp_write(&strip, NULL, NULL, ROOM) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_bmp_write(&inside, NULL, file, ROOM) == HISTEQ_ERROR_OVERLAP);
}

int main(void) {
    for (size_t i = 0; i < sizeof pixels; i++)
        pixels[i] = (uint8_t)random_below(256);
    test_round_trip_in_strips(1);
    test_round_trip_in_strips(3);
    test_round_trip_in_strips(4);
    test_bad_files();
    test_bad_targets();
    test_bad_sources();
    return EXIT_SUCCESS;
}
