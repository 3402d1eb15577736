#define ISA scalar
#include "kernels/convert_template.h"
