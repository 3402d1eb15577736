#include "vector_avx2.h"

#include "planes_template.h"
