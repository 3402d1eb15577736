#include "vector_avx512.h"

#include "brightness_template.h"
#include "color8_template.h"
