#define ISA avx2
#include "kernels/convert_template.h"
