#include "vector_avx2.h"

#include "blend_template.h"
