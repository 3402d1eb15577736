#define ISA avx2
#include "kernels/samples_template.h"
