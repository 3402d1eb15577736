#include "vector_avx512.h"

#include "perceptual8_template.h"
