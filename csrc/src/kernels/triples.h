/* Vectors and matrices of three, by value. */
#ifndef HISTEQ_TRIPLES_H
#define HISTEQ_TRIPLES_H

#include "common.h"

typedef struct {
    double x, y, z;
} Triple;

typedef struct {
    Triple x, y, z;
} Matrix;

#define EACH(function, t) ((Triple){function((t).x), function((t).y), function((t).z)})

ALWAYS_INLINE double dot(Triple a, Triple b) {
    return a.x * b.x + a.y * b.y + a.z * b.z;
}

ALWAYS_INLINE Triple cross(Triple a, Triple b) {
    return (Triple){a.y * b.z - a.z * b.y, a.z * b.x - a.x * b.z, a.x * b.y - a.y * b.x};
}

ALWAYS_INLINE Triple scaled(Triple t, double factor) {
    return (Triple){t.x * factor, t.y * factor, t.z * factor};
}

ALWAYS_INLINE Triple shifted(Triple t, double offset) {
    return (Triple){t.x + offset, t.y + offset, t.z + offset};
}

ALWAYS_INLINE Triple plus(Triple a, Triple b) {
    return (Triple){a.x + b.x, a.y + b.y, a.z + b.z};
}

ALWAYS_INLINE Triple triple_of(const double values[3]) {
    return (Triple){values[0], values[1], values[2]};
}

ALWAYS_INLINE Matrix matrix_of(const double rows[3][3]) {
    return (Matrix){triple_of(rows[0]), triple_of(rows[1]), triple_of(rows[2])};
}

ALWAYS_INLINE Triple times(Matrix m, Triple t) {
    return (Triple){dot(m.x, t), dot(m.y, t), dot(m.z, t)};
}

ALWAYS_INLINE Triple row_times(Triple row, Matrix m) {
    return plus(plus(scaled(m.x, row.x), scaled(m.y, row.y)), scaled(m.z, row.z));
}

ALWAYS_INLINE Matrix product(Matrix a, Matrix b) {
    return (Matrix){row_times(a.x, b), row_times(a.y, b), row_times(a.z, b)};
}

/* The compiler works this out for constants, so no rounded inverse needs writing down. */
ALWAYS_INLINE Matrix inverted(Matrix m) {
    double factor = 1 / dot(m.x, cross(m.y, m.z));
    Triple a = scaled(cross(m.y, m.z), factor), b = scaled(cross(m.z, m.x), factor),
           c = scaled(cross(m.x, m.y), factor);
    return (Matrix){{a.x, b.x, c.x}, {a.y, b.y, c.y}, {a.z, b.z, c.z}};
}

ALWAYS_INLINE double greatest(Triple t) {
    double most = MAX(t.x, t.y);
    return MAX(most, t.z);
}

ALWAYS_INLINE double least(Triple t) {
    double fewest = MIN(t.x, t.y);
    return MIN(fewest, t.z);
}

#endif
