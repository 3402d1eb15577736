#include "kernels/sixteen_scalar.h"

#include "kernels/columns_template.h"
