#include "vector_avx512.h"

#include "low_caps_template.h"
