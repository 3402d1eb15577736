#include "vector_avx512.h"

#include "compare_template.h"
