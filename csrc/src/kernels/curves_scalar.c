#define ISA scalar
#include "kernels/curves_template.h"
