/* The reader: linear light, with a subimage for each array layer and a MIP level for each level. */
#include <OpenImageIO/imageio.h>

#include <numeric>

#include "handles.h"
#include "image/decoded.h"

using namespace OIIO;

namespace
{

constexpr int TILE_SIDE = 64;

/* One open file. Its members are closed from the last to the first. */
struct Texture {
    std::string path;
    LoadedPlugin plugin;
    Owned<texture_reader, texture_reader_close> reader;
    OwnedImage image; /* of the current level */
    int layer = 0, level = 0;
    std::vector<float> strip; /* the row of tiles that starts at strip_y */
    int strip_y = -1;

    const texture_info *info() const
    {
        return texture_reader_info(reader.get());
    }
};

void add_parameters(const char *json, ImageSpec &spec)
{
    const OwnedJson parameters(cJSON_Parse(json));
    if (!cJSON_IsObject(parameters.get()))
        return;
    for (const cJSON *member = parameters->child; member; member = member->next) {
        const std::string name = ATTRIBUTE_PREFIX + std::string(member->string);
        if (cJSON_IsString(member))
            spec.attribute(name, member->valuestring);
        else if (cJSON_IsNumber(member))
            spec.attribute(name, static_cast<float>(member->valuedouble));
    }
    spec.attribute(ATTRIBUTE_PREFIX PARAMETERS_ATTRIBUTE, json);
}

ImageSpec spec_of(const Texture &texture)
{
    const image_part &part = texture.image->parts[texture.layer];
    ImageSpec spec(static_cast<int>(part.width), static_cast<int>(part.height),
                   static_cast<int>(part.channel_count), TypeFloat);
    spec.channelnames.assign(part.channel_names, part.channel_names + part.channel_count);
    spec.alpha_channel = spec.channelindex("A");
    spec.attribute("oiio:ColorSpace", "Linear");

    const texture_info *info = texture.info();
    spec.attribute("oiio:subimages", static_cast<int>(info->shape.layers));
    if (info->shape.levels > 1) {
        /* Programs copy the spec to their output, and EXR takes MIP levels only with tiles. */
        spec.tile_width = spec.tile_height = TILE_SIDE;
        spec.attribute("textureformat", "Plain Texture");
    }
    if (info->shape.bottom_up)
        spec.attribute("Orientation", int{BOTTOM_UP_ORIENTATION});
    if (info->parameters)
        add_parameters(info->parameters, spec);
    spec.erase_attribute(ATTRIBUTE_PREFIX "primaries"); /* The light is in BT.709 by now. */
    const std::string format = spec.get_string_attribute(ATTRIBUTE_PREFIX "format");
    if (!format.empty())
        spec.attribute("compression", format);
    return spec;
}

class LightmapInput final : public ImageInput
{
  public:
    const char *format_name() const override
    {
        return "lmcodec";
    }

    bool valid_file(const std::string &name) const override
    {
        return is_texture_file(name.c_str());
    }

    bool open(const std::string &name, ImageSpec &spec) override
    {
        texture = std::make_unique<Texture>();
        texture->path = name;
        if (texture->plugin.load(nullptr, &error))
            texture->reader.reset(
                texture_reader_open(texture->plugin.api(), texture->path.c_str(), 0, &error));
        if (!checked(texture->reader != nullptr) || !seek_subimage(0, 0)) {
            close();
            return false;
        }
        print_warnings(name, texture->image->tags.warnings);
        spec = m_spec;
        return true;
    }

    bool close() override
    {
        texture.reset();
        return true;
    }

    int current_subimage() const override
    {
        return texture ? texture->layer : 0;
    }

    int current_miplevel() const override
    {
        return texture ? texture->level : 0;
    }

    bool seek_subimage(int layer, int level) override
    {
        const std::lock_guard<const ImageInput> lock(*this);
        if (!texture || static_cast<uint32_t>(layer) >= texture->info()->shape.layers ||
            static_cast<uint32_t>(level) >= texture->info()->shape.levels)
            return false;
        if (texture->image && layer == texture->layer && level == texture->level)
            return true;
        if (!texture->image || level != texture->level) {
            OwnedImage image(image_from_texture(texture->plugin.api(), texture->reader.get(),
                                                static_cast<uint32_t>(level), thread_count(),
                                                nullptr, &error));
            if (!checked(image != nullptr))
                return false;
            image_decode_to_bt709(image.get());
            texture->image = std::move(image);
        }
        texture->layer = layer;
        texture->level = level;
        texture->strip_y = -1;
        m_spec = spec_of(*texture);
        return true;
    }

    bool read_native_scanline(int layer, int level, int y, int z, void *data) override
    {
        return read_native_scanlines(layer, level, y, y + 1, z, data);
    }

    bool read_native_scanlines(int layer, int level, int begin, int end, int, void *data) override
    {
        const std::lock_guard<const ImageInput> lock(*this);
        if (!seek_subimage(layer, level))
            return false;
        end = std::min(end, m_spec.height);
        if (begin < 0 || begin >= end)
            return checked(fail(&error, CODE_USAGE, "%s: there is no scanline %d",
                                texture->path.c_str(), begin));
        std::vector<int32_t> places(m_spec.channelnames.size());
        std::iota(places.begin(), places.end(), 0);
        image_rows rows{};
        rows.part = static_cast<uint32_t>(layer);
        rows.y = static_cast<uint32_t>(begin);
        rows.count = static_cast<uint32_t>(end - begin);
        rows.places = places.data();
        rows.data = static_cast<float *>(data);
        rows.texel_floats = places.size();
        rows.threads = thread_count();
        return checked(texture->image->read(texture->image.get(), &rows, &error));
    }

    bool read_native_tile(int layer, int level, int x, int y, int, void *data) override
    {
        const std::lock_guard<const ImageInput> lock(*this);
        if (!seek_subimage(layer, level) || x < 0 || x >= m_spec.width)
            return false;
        const ptrdiff_t channels = m_spec.nchannels, row = m_spec.width * channels;
        if (y != texture->strip_y || y < 0) {
            texture->strip_y = -1;
            texture->strip.assign(static_cast<size_t>(row * TILE_SIDE), 0);
            if (!read_native_scanlines(layer, level, y, y + TILE_SIDE, 0, texture->strip.data()))
                return false;
            texture->strip_y = y;
        }
        for (int i = 0; i < TILE_SIDE; i++)
            std::copy_n(texture->strip.data() + i * row + x * channels,
                        std::min(TILE_SIDE, m_spec.width - x) * channels,
                        static_cast<float *>(data) + i * TILE_SIDE * channels);
        return true;
    }

  private:
    std::unique_ptr<Texture> texture;
    host_error error{};

    uint32_t thread_count() const
    {
        return static_cast<uint32_t>(
            std::max(0, threads() ? threads() : get_int_attribute("threads")));
    }

    bool checked(bool succeeded)
    {
        if (!succeeded)
            errorfmt("{}", error.message);
        return succeeded;
    }
};

} // namespace

extern "C" {

OIIO_EXPORT int lmcodec_imageio_version = OIIO_PLUGIN_VERSION;

OIIO_EXPORT const char *lmcodec_imageio_library_version()
{
    return "lmcodec " LMCODEC_RELEASE;
}

OIIO_EXPORT ImageInput *lmcodec_input_imageio_create()
{
    return new LightmapInput;
}

OIIO_EXPORT const char *lmcodec_input_extensions[] = {"ktx2", "ktx", "ctexarray", "astc", nullptr};
}
