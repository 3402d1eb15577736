/* The entry point of a fuzz target, as libFuzzer names it. */
#ifndef HISTEQ_FUZZ_H
#define HISTEQ_FUZZ_H

#include <stddef.h>
#include <stdint.h>

int LLVMFuzzerTestOneInput(const uint8_t *file, size_t size);

#endif
