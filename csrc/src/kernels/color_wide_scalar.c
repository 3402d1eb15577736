#define ISA scalar
#include "kernels/color_wide_template.h"
