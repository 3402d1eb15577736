#define ISA avx512
#include "sixteen_x86.h"

#include "kernels/columns_template.h"
