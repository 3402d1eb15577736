#define ISA avx512
#include "kernels/color_wide_template.h"
