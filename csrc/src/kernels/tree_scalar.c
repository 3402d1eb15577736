#include "kernels/sixteen_scalar.h"

#include "kernels/tree_template.h"
