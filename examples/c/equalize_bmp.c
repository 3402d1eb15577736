/* Equalizes a BMP file: equalize_bmp INPUT OUTPUT */
#include <errno.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#include <histeq.h>

static void fail(const char *path, const char *reason) {
    fprintf(stderr, "%s: %s\n", path, reason);
    exit(EXIT_FAILURE);
}

static void check(const char *path, histeq_status status) {
    if (status != HISTEQ_OK)
        fail(path, histeq_status_message(status));
}

static void *reallocate(const char *path, void *memory, size_t size) {
    memory = realloc(memory, size);
    check(path, memory ? HISTEQ_OK : HISTEQ_ERROR_MEMORY);
    return memory;
}

static char *read_file(const char *path, size_t *size) {
    FILE *stream = fopen(path, "rb");
    char *bytes = NULL;
    *size = 0;
    for (size_t room = 1 << 16; stream && !feof(stream) && !ferror(stream); room *= 2) {
        bytes = reallocate(path, bytes, room);
        *size += fread(bytes + *size, 1, room - *size, stream);
    }
    if (!stream || ferror(stream) || fclose(stream) != 0)
        fail(path, strerror(errno));
    return bytes;
}

/* The caller frees the image's data. */
static histeq_image read_bmp(const char *path) {
    size_t size;
    char *file = read_file(path, &size);
    histeq_image image;
    check(path, histeq_bmp_info(file, size, NULL, &image));
    image.data = reallocate(path, NULL, image.height * (size_t)image.stride);
    check(path, histeq_bmp_read(file, size, NULL, &image));
    free(file);
    return image;
}

static void write_bmp(const char *path, const histeq_image *image) {
    size_t size;
    check(path, histeq_bmp_size(image, NULL, &size));
    char *file = reallocate(path, NULL, size);
    check(path, histeq_bmp_write(image, NULL, file, size));
    FILE *stream = fopen(path, "wb");
    if (!stream || fwrite(file, 1, size, stream) != size || fclose(stream) != 0)
        fail(path, strerror(errno));
    free(file);
}

int main(int argc, char **argv) {
    if (argc != 3)
        fail("usage", "equalize_bmp INPUT OUTPUT");
    const histeq_image image = read_bmp(argv[1]);
    check(argv[1], histeq_equalize(&image, &image, NULL, NULL));
    write_bmp(argv[2], &image);
    free(image.data);
    return EXIT_SUCCESS;
}
