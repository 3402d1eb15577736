#define ISA avx512
#include "kernels/curves_template.h"
