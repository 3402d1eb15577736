#include "sixteen_neon.h"

#include "kernels/columns_template.h"
