#define ISA scalar
#include "kernels/families.h"

/* Bytes would gain plain C nothing, so the general kernel defines the result. */
void INSTALLER(low_caps)(Kernels *kernels) {
    kernels->tally_low_caps = kernels->tally_columns;
}
