#include "vector_neon.h"

#include "perceptual8_template.h"
