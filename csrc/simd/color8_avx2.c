#include "vector_avx2.h"

#include "color8_template.h"
