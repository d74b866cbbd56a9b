#include "mesa.h"

#include <math.h>
#include <stdlib.h>

gl_texture texture_of_plane(const encoded_image *encoded, int plane)
{
    lm_plane_info info = {.struct_size = sizeof info};
    assert_int_equal(plugin()->plane_info(encoded->codec, plane, &info, NULL), LM_OK);
    int width = encoded->width >> info.size_shift, height = encoded->height >> info.size_shift;
    return (gl_texture){info.storage, encoded->planes[plane].data, width ? width : 1,
                        height ? height : 1};
}

double distance_from_mesa(const encoded_image *encoded)
{
    gl_texture texture = texture_of_plane(encoded, 0);
    rgba_image ours = sample_image(encoded), mesa = new_image(ours.width, ours.height);
    assert_true(gl_decode(&texture, mesa.texels));
    double largest = 0;
    for (int n = 0; n < 4 * ours.width * ours.height; n++) {
        double stored = ours.texels[n];
        if ((texture.storage->flags & LM_STORAGE_SRGB) && n % 4 < 3)
            stored = stored <= 0.0031308 ? 12.92 * stored : 1.055 * pow(stored, 1 / 2.4) - 0.055;
        assert_true(isfinite(stored));
        if (isfinite(mesa.texels[n])) /* we decode the others as light counts them */
            largest = fmax(largest, fabs(stored - mesa.texels[n]) / fmax(1, fabs(stored)));
    }
    free(ours.texels);
    free(mesa.texels);
    return largest;
}
