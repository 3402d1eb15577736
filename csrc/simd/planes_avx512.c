#include "vector_avx512.h"

#include "planes_template.h"
