#include "vector_neon.h"

#include "low_caps_template.h"
