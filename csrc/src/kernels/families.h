/* Kernels come in families, with one file for each family and instruction set. A file defines ISA
 * as its suffix before including this, and ends with the family's installer. */
#ifndef HISTEQ_FAMILIES_H
#define HISTEQ_FAMILIES_H

#include "kernels/kernels.h"

#define JOIN_(family, isa) histeq_install_##family##_##isa
#define JOIN(family, isa) JOIN_(family, isa)
#define INSTALLER(family) JOIN(family, ISA)

Installer INSTALLER(lookup), INSTALLER(planes), INSTALLER(color8), INSTALLER(color_wide);

static inline void install_families(Kernels *kernels) {
    INSTALLER(lookup)(kernels);
    INSTALLER(planes)(kernels);
    INSTALLER(color8)(kernels);
    INSTALLER(color_wide)(kernels);
}

#endif
