#define ISA avx2
#include "kernels/color_wide_template.h"
