#include "vector_neon.h"

#include "bands_template.h"
