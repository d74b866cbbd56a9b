/* OpenImageIO pushes pixels once, and encoding pulls them twice: in between they wait in a scratch
 * file. Each page is a part. */
#ifndef LM_OIIO_PAGES_H
#define LM_OIIO_PAGES_H

#include "image/image.h"

#ifdef __cplusplus
extern "C" {
#endif

/* `page` gives the size and channels. Its names and `path`, the output's, must outlive the image.
 */
image_file *pages_open(const char *path, const image_part *page, host_error *error);
/* Makes room for another page. */
void pages_add(image_file *image);
/* `count` texels of one row of the last page. */
bool pages_write(image_file *image, uint32_t x, uint32_t y, uint32_t count, const float *texels,
                 host_error *error);

#ifdef __cplusplus
}
#endif

#endif
