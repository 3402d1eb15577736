#define ISA avx512
#include "kernels/median_template.h"
