#include "vector_neon.h"

#include "compare_template.h"
