#define ISA scalar
#include "kernels/median_template.h"
