#include "vector_avx512.h"

#include "bands_template.h"
