#define ISA avx2
#include "kernels/pairs_template.h"
