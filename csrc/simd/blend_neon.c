#include "vector_neon.h"

#include "blend_template.h"
