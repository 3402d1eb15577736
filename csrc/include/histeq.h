/* histeq: image enhancement through histograms. SPDX-License-Identifier: MIT */
#ifndef HISTEQ_H
#define HISTEQ_H

#ifdef __cplusplus
extern "C" {
#endif

#define HISTEQ_VERSION "0.1.0"

/* The version of the library that is running, in static storage. */
const char *histeq_version(void);

#ifdef __cplusplus
}
#endif

#endif
