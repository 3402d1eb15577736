#include "vector_avx512.h"

#include "color8_template.h"
