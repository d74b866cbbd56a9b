/* The module that wraps OpenImageIO in C. Hosts load it only when a file needs it. */
#ifndef LM_HOST_IMAGE_OIIO_SHIM_H
#define LM_HOST_IMAGE_OIIO_SHIM_H

#include "image/image.h"

#define OIIO_SHIM_NAME "lmcodec-oiio"
/* The number changes whenever image.h's structs do. */
#define OIIO_SHIM_ENTRY "lmcodec_oiio_open_2"

typedef image_file *oiio_open_function(const char *path, host_error *error);

#endif
