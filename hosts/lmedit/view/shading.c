#include "view/shading.h"

#include <math.h>

#include "image/image.h"
#include "source/layers.h"
#include "view/filter.h"

static int find_output(const codec_description *codec, const char *name)
{
    for (uint32_t i = 0; i < codec->info.output_count; i++) {
        if (g_str_equal(codec->outputs[i].name, name))
            return (int)i;
    }
    return -1;
}

shading_model shading_model_of(const codec_description *codec)
{
    return (shading_model){find_output(codec, "ambient"), find_output(codec, "highlight"),
                           find_output(codec, "direction")};
}

static const float *output_at(const image_set *outputs, int output, size_t texel)
{
    return (const float *)outputs->images[output].data + 4 * texel;
}

static float dot(vector3 a, const float b[3])
{
    return a.x * b[0] + a.y * b[1] + a.z * b[2];
}

void shade(const shading_model *model, const image_set *outputs, size_t texel, vector3 normal,
           float light[3])
{
    memcpy(light, output_at(outputs, 0, texel), sizeof(float[3]));
    if (model->direction < 0)
        return;
    const float *direction = output_at(outputs, model->direction, texel);
    if (model->ambient >= 0 && model->highlight >= 0) {
        float facing = MAX(dot(normal, direction), 0);
        for (int c = 0; c < 3; c++)
            light[c] = output_at(outputs, model->ambient, texel)[c] +
                       facing * output_at(outputs, model->highlight, texel)[c];
        return;
    }
    /* Unity's half-Lambert formula. */
    float centred[3] = {direction[0] - 0.5f, direction[1] - 0.5f, direction[2] - 0.5f};
    float factor = (dot(normal, centred) + 0.5f) / MAX(direction[3], 1e-4f);
    for (int c = 0; c < 3; c++)
        light[c] *= factor;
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
