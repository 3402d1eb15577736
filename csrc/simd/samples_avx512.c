#define ISA avx512
#include "kernels/samples_template.h"
