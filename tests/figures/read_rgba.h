/* The hosts' readers cannot share a program with the plugin's internals, as both define `fail`. */
#ifndef LM_TESTS_READ_RGBA_H
#define LM_TESTS_READ_RGBA_H

#ifdef __cplusplus
extern "C" {
#endif

/* An image's samples as they are stored, four floats a texel, for the caller to free. A missing
 * alpha is 1. NULL if the file cannot be read. */
float *read_rgba(const char *path, int *width, int *height);

#ifdef __cplusplus
}
#endif

#endif
