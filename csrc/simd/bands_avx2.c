#include "vector_avx2.h"

#include "bands_template.h"
