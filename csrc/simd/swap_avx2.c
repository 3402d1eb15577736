#include "vector_avx2.h"

#include "swap_template.h"
