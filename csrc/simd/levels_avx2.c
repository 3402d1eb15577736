#define ISA avx2
#include "kernels/levels_template.h"
