/* EXR input through tinyexr, a band of rows at a time. */
#ifndef LM_KTX_EXR_READER_H
#define LM_KTX_EXR_READER_H

#include "image/image.h"

/* For a sound file that tinyexr would get wrong it returns NULL, and sets `obstacle` to the cause
 * instead of filling `error`. */
image_file *open_exr(const char *path, const char **obstacle, host_error *error);

/* For EXR files. It loads OpenImageIO only where tinyexr will not do. */
image_opener open_with_tinyexr_first;

#endif
