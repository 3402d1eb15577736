#include "vector_avx512.h"

#include "swap_template.h"
