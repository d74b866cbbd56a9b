#include "view/shading.h"

#include <math.h>

#include "image/image.h"
#include "image/layers.h"
#include "view/filter.h"

shading_model shading_model_of(const lm_plugin_v1 *api, const lm_codec *codec)
{
    const void *table = NULL;
    api->get_extension(LM_SHADING_EXTENSION, &table, NULL);
    return (shading_model){table, codec};
}

void shade(const shading_model *model, const image_set *outputs, size_t texel, vector3 normal,
           float light[3])
{
    const float *values[MAX_CODEC_IMAGES];
    for (uint32_t i = 0; i < outputs->count; i++)
        values[i] = (const float *)outputs->images[i].data + 4 * texel;
    if (outputs->count == 1 || !model->shading ||
        model->shading->shade(model->codec, values, (float[]){normal.x, normal.y, normal.z}, light,
                              NULL) != LM_OK)
        memcpy(light, (const float *)outputs->images[0].data + 4 * texel, sizeof(float[3]));
}

static vector3 normalised(float x, float y, float z)
{
    float length = sqrtf(x * x + y * y + z * z);
    return length > 1e-6f && isfinite(length) ? (vector3){x / length, y / length, z / length}
                                              : FLAT_NORMAL;
}

vector3 normal_leaning(float x, float y)
{
    return normalised(x, y, sqrtf(MAX(1 - x * x - y * y, 0)));
}

vector3 normal_on_surface(vector3 normal, const float surface[3])
{
    /* A lightmap has no tangents, so take the shortest turn from z, or from -z if that is nearer.
     */
    vector3 up = normalised(surface[0], surface[1], surface[2]);
    float sign = up.z < 0 ? -1 : 1;
    float lean = (normal.x * up.x + normal.y * up.y) / (1 + sign * up.z);
    return (vector3){normal.x + up.x * (normal.z - lean), normal.y + up.y * (normal.z - lean),
                     up.z * normal.z - sign * (normal.x * up.x + normal.y * up.y)};
}

static void clear_normal_map(gpointer data)
{
    free(((normal_map *)data)->texels);
}

normal_map *normal_map_ref(normal_map *normals)
{
    return g_atomic_rc_box_acquire(normals);
}

void normal_map_unref(normal_map *normals)
{
    g_atomic_rc_box_release_full(normals, clear_normal_map);
}

static bool read_normals(image_file *image, normal_map *normals, host_error *error)
{
    channel_pick pick;
    if (!pick_main_layer(image, NULL, "XYZ", &pick, error))
        return false;
    if (pick.count < 3)
        return fail(error, CODE_UNSUPPORTED, "%s: a normal map needs three channels", image->path);
    int32_t places[MAX_IMAGE_CHANNELS];
    memset(places, -1, sizeof places);
    for (int c = 0; c < 3; c++)
        places[pick.channels[c]] = c;
    normals->width = image->parts[pick.part].width;
    normals->height = image->parts[pick.part].height;
    size_t count = (size_t)normals->width * normals->height * 3;
    normals->texels = allocate_zeroed(count, sizeof(float), error);
    image_rows rows = {.part = pick.part,
                       .count = normals->height,
                       .places = places,
                       .data = normals->texels,
                       .texel_floats = 3};
    if (!normals->texels || !image->read(image, &rows, error))
        return false;
    /* Float files come both ways, and only one from -1 to 1 has anything below zero. */
    bool is_signed = false;
    for (size_t i = 0; i < count; i++)
        is_signed |= normals->texels[i] < 0;
    for (size_t i = 0; !is_signed && i < count; i++)
        normals->texels[i] = normals->texels[i] * 2 - 1;
    return true;
}

normal_map *normal_map_open(const char *path, host_error *error)
{
    image_file *image = image_open(NULL, path, error);
    normal_map *normals = g_atomic_rc_box_new0(normal_map);
    if (!image || !read_normals(image, normals, error))
        g_clear_pointer(&normals, normal_map_unref);
    image_close(image);
    return normals;
}

vector3 normal_map_at(const normal_map *normals, double u, double v)
{
    tap x = tap_at(u * normals->width, 0, normals->width);
    tap y = tap_at(v * normals->height, 0, normals->height);
    float sum[3] = {0};
    for (int corner = 0; corner < 4; corner++) {
        tap_corner at = corner_of(x, y, corner, normals->width);
        for (size_t c = 0; c < 3; c++)
            sum[c] += at.weight * normals->texels[3 * at.texel + c];
    }
    return normalised(sum[0], sum[1], sum[2]);
}
