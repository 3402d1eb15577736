#define ISA avx2
#include "sixteen_x86.h"

#include "kernels/columns_template.h"
