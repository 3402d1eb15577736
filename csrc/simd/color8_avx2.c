#include "vector_avx2.h"

#include "brightness_template.h"
#include "color8_template.h"
