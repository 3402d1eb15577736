#define ISA avx2
#include "kernels/median_template.h"
