/* Stands in for libFuzzer: gives the target each file that the command line names. */
#include "check.h"
#include "fuzz.h"

static void replay(const char *path) {
    FILE *file = fopen(path, "rb");
    CHECK(file && fseek(file, 0, SEEK_END) == 0);
    const long size = ftell(file);
    CHECK(size >= 0 && fseek(file, 0, SEEK_SET) == 0);
    uint8_t *bytes = malloc(size ? (size_t)size : 1);
    CHECK(bytes && fread(bytes, 1, (size_t)size, file) == (size_t)size);
    fclose(file);
    LLVMFuzzerTestOneInput(bytes, (size_t)size);
    free(bytes);
}

int main(int count, char **arguments) {
    CHECK(count > 1);
    for (int i = 1; i < count; i++)
        replay(arguments[i]);
    printf("replayed %d files\n", count - 1);
    return EXIT_SUCCESS;
}
