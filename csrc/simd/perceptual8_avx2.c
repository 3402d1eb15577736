#include "vector_avx2.h"

#include "perceptual8_template.h"
