#define ISA scalar
#include "kernels/pairs_template.h"
