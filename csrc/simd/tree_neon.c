#include "sixteen_neon.h"

#include "kernels/tree_template.h"
