#define ISA scalar
#include "kernels/levels_template.h"
