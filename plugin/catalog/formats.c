#include <string.h>

#include "catalog/astc_sizes.h"
#include "catalog/catalog.h"

/* clang-format off */
#define ROW(name, encoding, storage) {name "-" storage, &(encoding), {storage}},
#define ASTC_ROW(n, w, h, name, encoding) ROW(name, encoding, "astc-" #w "x" #h)

static const format formats[] = {
    ROW("hdr", hdr_encoding, "bc6h")
    EACH_ASTC_SIZE(ASTC_ROW, "hdr", hdr_encoding)
    ROW("hdr", hdr_encoding, "uastc-4x4")
    ROW("hdr", hdr_encoding, "rgb9e5")
    ROW("hdr", hdr_encoding, "r11g11b10f")
    ROW("hdr", hdr_encoding, "rgba16f")

    ROW("rgbm", rgbm_encoding, "bc3")
    ROW("rgbm", rgbm_encoding, "etc2")
    EACH_ASTC_SIZE(ASTC_ROW, "rgbm", rgbm_encoding)
    ROW("rgbm", rgbm_encoding, "rgba8")
    ROW("rgbm", rgbm_encoding, "rgba4")

    ROW("scaled", scaled_encoding, "bc1")
    ROW("scaled", scaled_encoding, "etc1")
    EACH_ASTC_SIZE(ASTC_ROW, "scaled", scaled_encoding)
    ROW("scaled", scaled_encoding, "rgb10a2")
    ROW("scaled", scaled_encoding, "rgb8")

    ROW("unity-rgbm", unity_rgbm_encoding, "bc3")
    ROW("unity-rgbm", unity_rgbm_encoding, "etc2")
    EACH_ASTC_SIZE(ASTC_ROW, "unity-rgbm", unity_rgbm_encoding)
    ROW("unity-rgbm", unity_rgbm_encoding, "rgba8")

    ROW("dldr", dldr_encoding, "bc1")
    ROW("dldr", dldr_encoding, "etc1")
    ROW("dldr", dldr_encoding, "pvrtc")
    EACH_ASTC_SIZE(ASTC_ROW, "dldr", dldr_encoding)
    ROW("dldr", dldr_encoding, "rgb8")

    ROW("tone", tone_encoding, "rgba16")
    ROW("log", log_encoding, "rgb8")
    ROW("rgbe", rgbe_encoding, "rgba8")
    ROW("logluv", logluv_encoding, "rgba8")
    ROW("ycocg", ycocg_encoding, "bc3")
    {"lumachroma-bc4-bc1", &lumachroma_encoding, {"bc4", "bc1"}},
};
/* clang-format on */

const storage *storage_of(const format *f, int plane, const settings *chosen)
{
    static const settings first_choices;
    const encoding *e = f->encoding;
    uint32_t variant = e->variant ? e->variant(chosen ? chosen : &first_choices) : 0;
    return find_storage(f->storages[plane], variant);
}

static bool is_among(uint32_t kinds, const format *f)
{
    for (int plane = 0; plane < MAX_LIGHT_PLANES && f->storages[plane]; plane++) {
        const storage *s = storage_of(f, plane, NULL);
        if (!s || !(kinds & s->gpu))
            return false;
    }
    return true;
}

static bool is_sampled_by(const platform *on, const format *f)
{
    return !on || is_among(on->usual | on->rare, f);
}

bool is_rare_on(const platform *on, const format *f)
{
    return on && !is_among(on->usual, f);
}

const format *format_at(const platform *on, uint32_t index)
{
    for (size_t n = 0; n < COUNT_OF(formats); n++)
        if (is_sampled_by(on, &formats[n]) && index-- == 0)
            return &formats[n];
    return NULL;
}

const format *find_format(const platform *on, const char *id)
{
    for (size_t n = 0; n < COUNT_OF(formats); n++)
        if (strcmp(formats[n].id, id) == 0)
            return is_sampled_by(on, &formats[n]) ? &formats[n] : NULL;
    return NULL;
}

void list_formats(const platform *on, text *out)
{
    int count = 0;
    for (const format *f = formats; f < formats + COUNT_OF(formats); f++) {
        bool is_astc = strncmp(f->storages[0], "astc", 4) == 0;
        if (!is_sampled_by(on, f) || (is_astc && strcmp(f->storages[0], "astc-4x4") != 0))
            continue;
        text_add_item(out, &count, f->id);
        if (is_astc)
            text_add(out, " (to 12x12)");
    }
}
