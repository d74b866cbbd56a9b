/* Takes ambient, highlight and direction as a baker wrote them. */
#include "layout/ahd/texel.h"

/* Keeps the given irradiance, also where the direction has to be lifted above the horizon. */
void KERNEL(adopt_ahd)(const texture_set *set, const patch *given, const patch *outputs)
{
    const patch *normals = is_world_space(set) ? &given[GIVEN_IMAGES] : NULL;
    FOR_PATCH (at, outputs, LANES) {
        vector3 normal = load_normal(normals, at);
        vector3 direction = normalise3(load_vector(&given[GIVEN_DIRECTION], at), 1e-6f, normal);
        vfloat given_dz = v_max(dot3(direction, normal), v_splat(0));
        ahd_texel texel = {.direction = above_horizon(direction, normal)};
        vfloat dz = v_min(dot3(texel.direction, normal), v_splat(1));
        for (int c = 0; c < 3; c++) {
            vfloat ambient = v_load(given[GIVEN_AMBIENT].channel[c] + at);
            vfloat highlight = v_load(given[GIVEN_HIGHLIGHT].channel[c] + at);
            texel.irradiance[c] = v_min(ambient + given_dz * highlight, v_splat(LARGEST_HALF));
            split_irradiance(&texel, c, highlight, dz);
        }
        store_ahd(outputs, at, &texel);
    }
}
