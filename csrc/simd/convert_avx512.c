#define ISA avx512
#include "kernels/convert_template.h"
