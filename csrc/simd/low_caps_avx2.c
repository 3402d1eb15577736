#include "vector_avx2.h"

#include "low_caps_template.h"
