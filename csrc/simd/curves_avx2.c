#define ISA avx2
#include "kernels/curves_template.h"
