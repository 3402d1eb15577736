#define ISA avx512
#include "kernels/levels_template.h"
