/* The public colour conversions. */
#include <math.h>
#include <string.h>

#include "check.h"
#include "histeq.h"

static histeq_image row_of(void *data, size_t width, int channels, int bits) {
    return (histeq_image){data, width, 1, (ptrdiff_t)width * channels * bits / 8, channels, bits};
}

static void test_gray(void) {
    uint8_t colors[6] = {255, 0, 0, 0, 255, 0}, grays[2];
    const histeq_image source = row_of(colors, 2, 3, 8), target = row_of(grays, 2, 1, 8);
    CHECK(histeq_to_gray(&source, &target, NULL, HISTEQ_WEIGHTS_BT601) == HISTEQ_OK);
    CHECK(grays[0] == 76 && grays[1] == 150);

    const histeq_pixel_options options = {
        .size = sizeof options, .color = HISTEQ_COLOR_HSL, .bgr = 1};
    CHECK(histeq_to_gray(&source, &target, &options, HISTEQ_WEIGHTS_BT709) == HISTEQ_OK);
    CHECK(grays[0] == 18 && grays[1] == 182);
}

static void test_bad_gray_arguments(void) {
    uint16_t colors[8] = {0}, grays[2];
    const histeq_image source = row_of(colors, 2, 4, 8), target = row_of(grays, 2, 1, 8);
    const histeq_image deep = row_of(grays, 2, 1, 16), inside = {colors, 2, 1, 8, 1, 8};
    const histeq_pixel_options no_alpha = {.size = sizeof no_alpha, .no_alpha = 1};
    const histeq_weights weights = HISTEQ_WEIGHTS_BT601;
    CHECK(histeq_to_gray(&source, &target, NULL, (histeq_weights)2) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_to_gray(&source, &source, NULL, weights) == HISTEQ_ERROR_MISMATCH);
    CHECK(histeq_to_gray(&source, &deep, NULL, weights) == HISTEQ_ERROR_MISMATCH);
    CHECK(histeq_to_gray(&source, &inside, NULL, weights) == HISTEQ_ERROR_OVERLAP);
    CHECK(histeq_to_gray(&source, &target, &no_alpha, weights) == HISTEQ_ERROR_UNSUPPORTED);
}

static void test_known_color_in_place(void) {
    float pixel[4] = {0, 1, 0, 2};
    const histeq_image image = row_of(pixel, 1, 4, 32);
    CHECK(histeq_convert_color(&image, &image, NULL, HISTEQ_SPACE_RGB, HISTEQ_SPACE_HSL) ==
          HISTEQ_OK);
    CHECK(pixel[0] == 120 && pixel[1] == 1 && pixel[2] == 0.5f && pixel[3] == 1);
}

static void test_colors_survive_each_round_trip(void) {
    enum { WIDTH = 5000 };
    static uint8_t colors[4 * WIDTH], again[4 * WIDTH];
    static float floats[4 * WIDTH];
    for (size_t i = 0; i < sizeof colors; i++)
        colors[i] = (uint8_t)random_below(256);
    const histeq_image source = row_of(colors, WIDTH, 4, 8), target = row_of(again, WIDTH, 4, 8);
    const histeq_image between = row_of(floats, WIDTH, 4, 32);
    for (int code = HISTEQ_SPACE_RGB; code <= HISTEQ_SPACE_LALPHABETA; code++) {
        const histeq_space space = (histeq_space)code;
        memset(again, 0, sizeof again);
        CHECK(histeq_convert_color(&source, &between, NULL, HISTEQ_SPACE_RGB, space) == HISTEQ_OK);
        CHECK(histeq_convert_color(&between, &target, NULL, space, HISTEQ_SPACE_RGB) == HISTEQ_OK);
        CHECK(memcmp(colors, again, sizeof colors) == 0);
    }
}

static void test_integers_take_any_float(void) {
    float lab[3][4] = {{NAN, 0, 0, NAN}, {50, INFINITY, 0, INFINITY}, {3e38f, 0, 0, -1}};
    uint16_t rgb[12], expected[12] = {0, 0, 0, 0, 0, 0, 0, 65535, 65535, 65535, 65535, 0};
    const histeq_image source = row_of(lab, 3, 4, 32), target = row_of(rgb, 3, 4, 16);
    CHECK(histeq_convert_color(&source, &target, NULL, HISTEQ_SPACE_LAB, HISTEQ_SPACE_RGB) ==
          HISTEQ_OK);
    CHECK(memcmp(rgb, expected, sizeof rgb) == 0);
}

static void test_bad_conversions(void) {
    float memory[3] = {0};
    uint8_t color[3] = {0};
    const histeq_image floats = row_of(memory, 1, 3, 32), bytes = row_of(color, 1, 3, 8);
    const histeq_image gray = row_of(memory, 1, 1, 32), inside = {memory, 1, 1, 12, 3, 8};
    const histeq_space rgb = HISTEQ_SPACE_RGB, lab = HISTEQ_SPACE_LAB, unknown = (histeq_space)7;
    CHECK(histeq_convert_color(&bytes, &floats, NULL, rgb, unknown) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_convert_color(&floats, &floats, NULL, unknown, rgb) == HISTEQ_ERROR_ARGUMENT);
    CHECK(histeq_convert_color(&bytes, &floats, NULL, lab, rgb) == HISTEQ_ERROR_UNSUPPORTED);
    CHECK(histeq_convert_color(&floats, &bytes, NULL, rgb, lab) == HISTEQ_ERROR_UNSUPPORTED);
    CHECK(histeq_convert_color(&gray, &gray, NULL, rgb, lab) == HISTEQ_ERROR_UNSUPPORTED);
    CHECK(histeq_convert_color(&bytes, &gray, NULL, rgb, lab) == HISTEQ_ERROR_MISMATCH);
    CHECK(histeq_convert_color(&inside, &floats, NULL, rgb, lab) == HISTEQ_ERROR_OVERLAP);
    CHECK(histeq_equalize(&floats, &floats, NULL, NULL) == HISTEQ_ERROR_IMAGE);
}

int main(void) {
    test_gray();
    test_bad_gray_arguments();
    test_known_color_in_place();
    test_colors_survive_each_round_trip();
    test_integers_take_any_float();
    test_bad_conversions();
    return EXIT_SUCCESS;
}
