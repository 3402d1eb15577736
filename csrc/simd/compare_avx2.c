#include "vector_avx2.h"

#include "compare_template.h"
