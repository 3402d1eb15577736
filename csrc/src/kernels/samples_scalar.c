#define ISA scalar
#include "kernels/samples_template.h"
