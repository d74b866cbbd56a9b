/* The writer. It encodes when it is closed, since the parameters depend on the whole image. */
#include <OpenImageIO/filesystem.h>
#include <OpenImageIO/imageio.h>

#include "container/metadata.h"
#include "handles.h"
#include "image/curves.h"
#include "image/framed.h"
#include "output_settings.h"
#include "pages.h"
#include "pipeline/convert.h"
#include "system/file.h"

using namespace OIIO;

namespace
{

Attributes attributes_of(const ImageSpec &spec)
{
    Attributes attributes;
    for (const ParamValue &attribute : spec.extra_attribs) {
        string_view name = attribute.name();
        if (!Strutil::parse_prefix(name, ATTRIBUTE_PREFIX))
            continue;
        attributes[name] = attribute.type() == TypeFloat
                               ? Strutil::fmt::format("{}", attribute.get_float())
                               : attribute.get_string();
    }
    return attributes;
}

/* What lmconvert would have found in the file that the program read. */
image_tags tags_of(const ImageSpec &spec)
{
    image_tags tags{};
    const ParamValue *given = spec.find_attribute("chromaticities");
    if (given && given->type().basetype == TypeDesc::FLOAT &&
        given->type().basevalues() == CHROMATICITY_COUNT) {
        double xy[CHROMATICITY_COUNT];
        std::copy_n(static_cast<const float *>(given->data()), CHROMATICITY_COUNT, xy);
        tag_by_xy(&tags, xy);
    }
    tag_by_colour_space(&tags, std::string(spec.get_string_attribute("colorInteropID")).c_str());
    tag_by_colour_space(&tags, std::string(spec.get_string_attribute("oiio:ColorSpace")).c_str());

    const OwnedJson parameters(cJSON_Parse(
        std::string(spec.get_string_attribute(ATTRIBUTE_PREFIX PARAMETERS_ATTRIBUTE)).c_str()));
    const uint32_t size[] = {static_cast<uint32_t>(spec.width), static_cast<uint32_t>(spec.height)};
    (void)metadata_source_size(parameters.get(), size, tags.source_size);
    return tags;
}

image_frame frame_of(const ImageSpec &spec)
{
    if (spec.full_width < 1 || spec.full_height < 1)
        return {spec.width, spec.height, 0, 0};
    return {spec.full_width, spec.full_height, int64_t{spec.x} - spec.full_x,
            int64_t{spec.y} - spec.full_y};
}

/* oiiotool writes NAME.xxxxxxxx.temp.EXT, and then renames that one file to NAME.EXT. */
std::string eventual_path(const std::string &path)
{
    const std::string extension = path_extension(path.c_str());
    const std::string stem = path.substr(0, path.size() - extension.size());
    const size_t suffix = sizeof ".xxxxxxxx.temp" - 1;
    if (stem.size() <= suffix || stem[stem.size() - suffix] != '.' ||
        !Strutil::ends_with(stem, ".temp"))
        return path;
    return stem.substr(0, stem.size() - suffix) + extension;
}

/* One file on its way out. */
struct Job {
    std::string path, final_path, source_name;
    LoadedPlugin plugin;
    OutputSettings options;
    ImageSpec page;
    std::vector<const char *> channel_names;
    OwnedImage pixels;
    std::vector<image_frame> frames; /* of the pages */
    uint32_t pages = 1, level = 0, levels = 1;
    uint64_t texels_written = 0;

    bool begin(const std::string &name, const ImageSpec &spec, host_error *error);
    bool add_page(const ImageSpec &spec, host_error *error);
    bool finish(host_error *error);
};

bool Job::begin(const std::string &name, const ImageSpec &spec, host_error *error)
{
    path = name;
    final_path = eventual_path(name);
    page = spec;
    if (spec.depth > 1 || spec.deep || spec.nchannels < 1 || spec.nchannels > MAX_IMAGE_CHANNELS)
        return fail(error, CODE_UNSUPPORTED, "%s: a lightmap is a flat image with 1 to %d channels",
                    final_path.c_str(), MAX_IMAGE_CHANNELS);
    if (!image_check_size(final_path.c_str(), spec.width, spec.height, error) ||
        !options.parse(attributes_of(spec), error) ||
        !plugin.load(options.settings.plugin_path, error))
        return false;
    options.take_compression(plugin.api(), spec.get_string_attribute("compression"));
    if (!options.keep_inherited(plugin.api(), error) ||
        !settings_check(plugin.api(), &options.settings, error))
        return false;
    options.settings.bottom_up = spec.get_int_attribute("Orientation") == BOTTOM_UP_ORIENTATION;

    if (page.channelnames.size() != static_cast<size_t>(page.nchannels))
        page.default_channel_names();
    for (const std::string &channel : page.channelnames)
        channel_names.push_back(channel.c_str());
    const image_part part = {nullptr, static_cast<uint32_t>(page.width),
                             static_cast<uint32_t>(page.height),
                             static_cast<uint32_t>(page.nchannels), channel_names.data()};
    pixels.reset(pages_open(final_path.c_str(), &part, error));
    if (!pixels)
        return false;
    /* Under the output's own name they would count as an input that must not be overwritten. */
    source_name = "the image for " + final_path;
    pixels->path = source_name.c_str();
    pixels->is_integer = !spec.format.is_floating_point();
    pixels->tags = tags_of(spec);
    frames.push_back(frame_of(spec));
    return true;
}

bool Job::add_page(const ImageSpec &spec, host_error *error)
{
    if (spec.width != page.width || spec.height != page.height ||
        spec.channelnames != page.channelnames || pages == LM_MAX_LAYERS)
        return fail(error, CODE_UNSUPPORTED,
                    "%s: subimages become the pages of an array, so there may be up to %u, with "
                    "the same size and channels",
                    final_path.c_str(), LM_MAX_LAYERS);
    pages_add(pixels.get());
    frames.push_back(frame_of(spec));
    pages++;
    level = 0;
    return true;
}

bool Job::finish(host_error *error)
{
    if (texels_written < page.image_pixels() * pages)
        return fail(error, CODE_RUNTIME, "%s: closed before all its pixels were written",
                    final_path.c_str());
    convert_settings &settings = options.settings;
    if (settings.levels == 0)
        settings.levels = levels;
    if (settings.threads == 0)
        settings.threads = static_cast<uint32_t>(std::max(0, get_int_attribute("threads")));

    image_file *image = image_framed(pixels.release(), frames.data(), error);
    const Owned<lightmap, lightmap_close> map(
        image ? lightmap_from_image(plugin.api(), &settings, image, error) : nullptr);
    convert_result result;
    /* Sibling files and sidecars take their names from the final one. */
    if (!map ||
        !convert_lightmap(plugin.api(), &settings, map.get(), final_path.c_str(), &result, error))
        return false;
    if (!options.quiet)
        print_warnings(final_path, result.warnings);
    convert_result_free(&result);

    std::string cause;
    return path == final_path || Filesystem::copy(final_path, path, cause) ||
           fail(error, CODE_IO, "%s: %s", path.c_str(), cause.c_str());
}

class LightmapOutput final : public ImageOutput
{
  public:
    ~LightmapOutput() override
    {
        LightmapOutput::close();
    }

    const char *format_name() const override
    {
        return "lmcodec";
    }

    int supports(string_view feature) const override
    {
        for (const char *known :
             {"alpha", "nchannels", "tiles", "random_access", "mipmap", "multiimage",
              "appendsubimage", "origin", "negativeorigin", "displaywindow"})
            if (feature == known)
                return true;
        return false;
    }

    bool open(const std::string &name, const ImageSpec &spec, OpenMode mode) override
    {
        if (mode == Create && !close())
            return false;
        m_spec = spec;
        m_spec.set_format(TypeFloat);
        if (mode == Create) {
            job = std::make_unique<Job>();
            return checked(job->begin(name, spec, &error));
        }
        if (!is_open())
            return false;
        if (mode == AppendSubimage)
            return checked(job->add_page(spec, &error));
        job->levels = std::max(job->levels, ++job->level + 1);
        return true;
    }

    bool write_scanline(int y, int, TypeDesc format, const void *data, stride_t xstride) override
    {
        return is_open() && store(m_spec.x, y, m_spec.width, 1,
                                  to_native_scanline(format, data, xstride, scratch));
    }

    bool write_tile(int x, int y, int, TypeDesc format, const void *data, stride_t xstride,
                    stride_t ystride, stride_t zstride) override
    {
        return is_open() && store(x, y, m_spec.tile_width, m_spec.tile_height,
                                  to_native_tile(format, data, xstride, ystride, zstride, scratch));
    }

    bool close() override
    {
        const bool written = !job || checked(job->finish(&error));
        job.reset();
        return written;
    }

  private:
    std::unique_ptr<Job> job;
    std::vector<unsigned char> scratch;
    host_error error{};

    /* A failure abandons the file. */
    bool checked(bool succeeded)
    {
        if (!succeeded) {
            errorfmt("{}", error.message);
            job.reset();
        }
        return succeeded;
    }

    bool is_open()
    {
        return job || checked(fail(&error, CODE_USAGE, "no file is open"));
    }

    bool store(int x, int y, int width, int height, const void *texels)
    {
        x -= m_spec.x;
        y -= m_spec.y;
        if (x < 0 || y < 0 || x >= m_spec.width || y >= m_spec.height)
            return checked(fail(&error, CODE_USAGE, "%s: pixels outside the image were written",
                                job->final_path.c_str()));
        /* Smaller levels are filtered again by coverage, which the program's filter ignores. */
        if (job->level > 0)
            return true;
        const auto count = static_cast<uint32_t>(std::min(width, m_spec.width - x));
        const float *row = static_cast<const float *>(texels);
        for (const int end = std::min(y + height, m_spec.height); y < end; y++) {
            if (!checked(pages_write(job->pixels.get(), static_cast<uint32_t>(x),
                                     static_cast<uint32_t>(y), count, row, &error)))
                return false;
            job->texels_written += count;
            row += static_cast<ptrdiff_t>(width) * m_spec.nchannels;
        }
        return true;
    }
};

} // namespace

extern "C" {

OIIO_EXPORT ImageOutput *lmcodec_output_imageio_create()
{
    return new LightmapOutput;
}

/* OpenImageIO has no DDS writer of its own. */
OIIO_EXPORT const char *lmcodec_output_extensions[] = {"ktx2", "dds", "ktx", "ctexarray", nullptr};
}
