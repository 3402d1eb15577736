#include "vector_avx512.h"

#include "blend_template.h"
