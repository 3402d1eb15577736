/* One colour, to and from each space. RGB is sRGB from 0 to 1, and hue is in degrees. Choices are
 * written as selections, not branches, so that loops over these functions can be vectorised. */
#ifndef HISTEQ_SPACES_H
#define HISTEQ_SPACES_H

#include <math.h>

#include "kernels/elementary.h"
#include "kernels/triples.h"

#define SQRT2 1.4142135623730950488
#define SQRT3 1.7320508075688772935
#define SQRT6 2.4494897427831780982
#define DEGREE 0.017453292519943295769

ALWAYS_INLINE double within_unit(double x) {
    return CLAMP(x, 0, 1);
}

/* `dividend / divisor`, or `otherwise` where the divisor is not positive. */
ALWAYS_INLINE double ratio_or(double dividend, double divisor, double otherwise) {
    double quotient = dividend / (divisor > 0 ? divisor : 1);
    return divisor > 0 ? quotient : otherwise;
}

/* ---- HSL, HSV and HSI ---- */

ALWAYS_INLINE double within_circle(double degrees) {
    degrees += degrees < 0 ? 360 : 0;
    /* Anything closer to a full turn would round up to it as a float. */
    return degrees < 360 - 2e-5 ? degrees : 0;
}

ALWAYS_INLINE double hexagonal_hue(Triple rgb) {
    double top = greatest(rgb);
    double sector = top == rgb.x ? 0 : top == rgb.y ? 2 : 4;
    double lean = top == rgb.x ? rgb.y - rgb.z : top == rgb.y ? rgb.z - rgb.x : rgb.x - rgb.y;
    return within_circle(60 * (sector + ratio_or(lean, top - least(rgb), 0)));
}

/* How much of the primary at `primary` degrees a pure hue holds. */
ALWAYS_INLINE double share_of_primary(double hue, double primary) {
    double turns = (hue - primary) * (1.0 / 360);
    return within_unit(2 - 6 * fabs(turns - floor(turns + 0.5)));
}

ALWAYS_INLINE Triple from_hexagon(double hue, double bottom, double chroma) {
    Triple pure = {share_of_primary(hue, 0), share_of_primary(hue, 120),
                   share_of_primary(hue, 240)};
    return shifted(scaled(pure, chroma), bottom);
}

ALWAYS_INLINE Triple rgb_to_hsl(Triple rgb) {
    double sum = greatest(rgb) + least(rgb), chroma = greatest(rgb) - least(rgb);
    return (Triple){hexagonal_hue(rgb), within_unit(ratio_or(chroma, MIN(sum, 2 - sum), 0)),
                    sum / 2};
}

ALWAYS_INLINE Triple hsl_to_rgb(Triple hsl) {
    double half_chroma = hsl.y * MIN(hsl.z, 1 - hsl.z);
    return from_hexagon(hsl.x, hsl.z - half_chroma, 2 * half_chroma);
}

ALWAYS_INLINE Triple rgb_to_hsv(Triple rgb) {
    double top = greatest(rgb);
    return (Triple){hexagonal_hue(rgb), ratio_or(top - least(rgb), top, 0), top};
}

ALWAYS_INLINE Triple hsv_to_rgb(Triple hsv) {
    return from_hexagon(hsv.x, hsv.z * (1 - hsv.y), hsv.z * hsv.y);
}

/* HSI's hue is the true angle around the grey axis. */
ALWAYS_INLINE Triple rgb_to_hsi(Triple rgb) {
    double sum = rgb.x + rgb.y + rgb.z;
    double angle = atan2(SQRT3 * (rgb.y - rgb.z), 2 * rgb.x - rgb.y - rgb.z);
    return (Triple){within_circle(angle / DEGREE), ratio_or(sum - 3 * least(rgb), sum, 0), sum / 3};
}

ALWAYS_INLINE Triple hsi_to_rgb(Triple hsi) {
    double along = cos(hsi.x * DEGREE), across = sin(hsi.x * DEGREE) * SQRT3;
    Triple direction = {2 * along, across - along, -across - along};
    return shifted(scaled(direction, hsi.z * hsi.y / -least(direction)), hsi.z);
}

/* ---- YUV: BT.601, with U within 0.436 and V within 0.615 ---- */

ALWAYS_INLINE Matrix yuv_matrix(void) {
    return (Matrix){{0.299, 0.587, 0.114},
                    scaled((Triple){-0.299, -0.587, 0.886}, 0.436 / 0.886),
                    scaled((Triple){0.701, -0.587, -0.114}, 0.615 / 0.701)};
}

ALWAYS_INLINE Triple rgb_to_yuv(Triple rgb) {
    return times(yuv_matrix(), rgb);
}

ALWAYS_INLINE Triple yuv_to_rgb(Triple yuv) {
    return times(inverted(yuv_matrix()), yuv);
}

/* ---- CIELAB ---- */

#define SRGB_KNEE 0.04045
#define LAB_KNEE (6.0 / 29)
#define LAB_SLOPE (3 * LAB_KNEE * LAB_KNEE)

ALWAYS_INLINE double to_linear(double x) {
    double curved = power_12_5((MAX(x, SRGB_KNEE) + 0.055) * (1 / 1.055));
    return x > SRGB_KNEE ? curved : x * (1 / 12.92);
}

ALWAYS_INLINE double from_linear(double x) {
    double root = cube_root(CLAMP(x, SRGB_KNEE / 12.92, 1e30));
    double curved = 1.055 * root * sqrt(sqrt(root)) - 0.055;
    return x > SRGB_KNEE / 12.92 ? curved : x * 12.92;
}

ALWAYS_INLINE double lab_compress(double x) {
    const double knee = LAB_KNEE * LAB_KNEE * LAB_KNEE;
    double curved = cube_root(MAX(x, knee));
    return x > knee ? curved : x * (1 / LAB_SLOPE) + 4.0 / 29;
}

ALWAYS_INLINE double lab_expand(double x) {
    return x > LAB_KNEE ? x * x * x : (x - 4.0 / 29) * LAB_SLOPE;
}

ALWAYS_INLINE Triple summing_to_one(Triple t) {
    return scaled(t, 1 / (t.x + t.y + t.z));
}

/* Linear sRGB to XYZ, relative to its own white (D65), so that greys have no chroma. */
ALWAYS_INLINE Matrix xyz_matrix(void) {
    return (Matrix){summing_to_one((Triple){0.4124564, 0.3575761, 0.1804375}),
                    summing_to_one((Triple){0.2126729, 0.7151522, 0.0721750}),
                    summing_to_one((Triple){0.0193339, 0.1191920, 0.9503041})};
}

/* L*, from 0 to 1. */
ALWAYS_INLINE double lightness_of_linear(Triple linear) {
    return 1.16 * lab_compress(dot(xyz_matrix().y, linear)) - 0.16;
}

/* Compressed XYZ: L* is its middle value, and a* and b* are its differences. */
ALWAYS_INLINE Triple linear_to_compressed(Triple linear) {
    Triple xyz = times(xyz_matrix(), linear);
    return EACH(lab_compress, xyz);
}

ALWAYS_INLINE Triple compressed_to_linear(Triple f) {
    return times(inverted(xyz_matrix()), EACH(lab_expand, f));
}

ALWAYS_INLINE Triple linear_to_lab(Triple linear) {
    Triple f = linear_to_compressed(linear);
    return (Triple){116 * f.y - 16, 500 * (f.x - f.y), 200 * (f.y - f.z)};
}

ALWAYS_INLINE Triple lab_to_linear(Triple lab) {
    double middle = (lab.x + 16) * (1.0 / 116);
    return compressed_to_linear((Triple){middle + lab.y * 0.002, middle, middle - lab.z * 0.005});
}

/* ---- l-alpha-beta: Reinhard, Ashikhmin, Gooch and Shirley, 2001 ---- */

/* Keeps the logarithm of black finite. */
#define LMS_OFFSET (1.0 / 255)

ALWAYS_INLINE Matrix lms_matrix(void) {
    return (Matrix){{0.3811, 0.5783, 0.0402}, {0.1967, 0.7244, 0.0782}, {0.0241, 0.1288, 0.8444}};
}

ALWAYS_INLINE Matrix opponent_matrix(void) {
    return (Matrix){{1 / SQRT3, 1 / SQRT3, 1 / SQRT3},
                    {1 / SQRT6, 1 / SQRT6, -2 / SQRT6},
                    {1 / SQRT2, -1 / SQRT2, 0}};
}

/* The space is the opponent matrix times the logarithms of these. */
ALWAYS_INLINE Triple rgb_to_lms(Triple rgb) {
    return shifted(times(lms_matrix(), rgb), LMS_OFFSET);
}

ALWAYS_INLINE Triple lms_to_rgb(Triple lms) {
    return times(inverted(lms_matrix()), shifted(lms, -LMS_OFFSET));
}

#endif
