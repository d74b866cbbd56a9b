#include "image/oiio/shim.h"

#include <OpenImageIO/imageio.h>

#include <algorithm>
#include <memory>
#include <string>
#include <vector>

namespace
{

constexpr size_t BAND_BYTES = 8 << 20;
constexpr int BAND_ROWS = 32;

// Rows as OpenImageIO gave them. A band holds whole tiles, so that none is read twice.
struct Band {
    int y = -1, first_channel = 0, end_channel = 0;
    std::vector<char> bytes;
};

struct Image : image_file {
    std::unique_ptr<OIIO::ImageInput> input;
    OIIO::ImageSpec spec;
    std::vector<const char *> channel_names;
    image_part part;
    Band band;
};

bool refuse(const char *path, const std::string &cause, host_error *error)
{
    std::string line = cause.substr(0, cause.find('\n'));
    return fail(error, CODE_INVALID_FILE, "%s: the file is truncated, damaged or no image%s%s",
                path, line.empty() ? "" : ": ", line.c_str());
}

template <typename Function> bool guarded(const char *path, host_error *error, Function function)
{
    try {
        return function();
    } catch (const std::bad_alloc &) {
        return fail(error, CODE_RUNTIME, "%s: out of memory", path);
    } catch (const std::exception &exception) {
        return refuse(path, exception.what(), error);
    } catch (...) {
        return refuse(path, "", error);
    }
}

int band_height(const OIIO::ImageSpec &spec, size_t row_bytes)
{
    if (spec.tile_height > 0)
        return spec.tile_height;
    return BAND_ROWS *
           static_cast<int>(std::clamp<size_t>(BAND_BYTES / row_bytes / BAND_ROWS, 1, 8));
}

bool load_band(Image &image, int height, const OIIO::TypeDesc &type, size_t row_bytes)
{
    Band &band = image.band;
    const OIIO::ImageSpec &spec = image.spec;
    int rows = std::min(height, spec.height - band.y), top = spec.y + band.y;
    band.bytes.resize(size_t(rows) * row_bytes);
    if (spec.tile_height > 0)
        return image.input->read_tiles(0, 0, spec.x, spec.x + spec.width, top, top + rows, spec.z,
                                       spec.z + 1, band.first_channel, band.end_channel, type,
                                       band.bytes.data());
    return image.input->read_scanlines(0, 0, top, top + rows, spec.z, band.first_channel,
                                       band.end_channel, type, band.bytes.data());
}

bool copy_rows(Image &image, const image_rows &rows, int first, int end, host_error *error)
{
    const OIIO::ImageSpec &spec = image.spec;
    bool is_half = spec.format == OIIO::TypeDesc::HALF && spec.channelformats.empty();
    OIIO::TypeDesc type = is_half ? OIIO::TypeDesc::HALF : OIIO::TypeDesc::FLOAT;
    size_t texel_bytes = size_t(end - first) * type.size();
    size_t row_bytes = texel_bytes * size_t(spec.width);
    int height = band_height(spec, row_bytes);
    Band &band = image.band;
    for (uint32_t y = rows.y; y < rows.y + rows.count; y++) {
        int top = int(y) - int(y) % height;
        if (band.y != top || band.first_channel != first || band.end_channel != end) {
            band = {top, first, end, std::move(band.bytes)};
            if (!load_band(image, height, type, row_bytes) || image.input->has_error()) {
                band.y = -1;
                return refuse(image.path, image.input->geterror(), error);
            }
        }
        const char *row = band.bytes.data() + (y - uint32_t(top)) * row_bytes;
        for (int c = first; c < end; c++) {
            if (rows.places[c] >= 0)
                image_copy_samples(row + size_t(c - first) * type.size(),
                                   is_half ? LM_TYPE_HALF : LM_TYPE_FLOAT, ptrdiff_t(texel_bytes),
                                   image_row_at(&image, &rows, y) + rows.places[c],
                                   rows.texel_floats, size_t(spec.width));
        }
    }
    return true;
}

bool read_rows(Image &image, const image_rows &rows, host_error *error)
{
    const OIIO::ImageSpec &spec = image.spec;
    int first = spec.nchannels, end = 0;
    for (int c = 0; c < spec.nchannels; c++) {
        if (rows.places[c] < 0)
            continue;
        if (!image.is_integer && !spec.channelformat(c).is_floating_point())
            return fail(error, CODE_UNSUPPORTED, "%s: channel %s holds integers, not light",
                        image.path, spec.channelnames[size_t(c)].c_str());
        first = std::min(first, c);
        end = c + 1;
    }
    image.input->threads(int(rows.threads));
    return first >= end || copy_rows(image, rows, first, end, error);
}

bool read_image(image_file *base, const image_rows *rows, host_error *error)
{
    return guarded(base->path, error,
                   [&] { return read_rows(*static_cast<Image *>(base), *rows, error); });
}

void close_image(image_file *base)
{
    delete static_cast<Image *>(base);
}

bool check_spec(const char *path, const OIIO::ImageSpec &spec, host_error *error)
{
    if (spec.deep || spec.depth > 1)
        return fail(error, CODE_UNSUPPORTED, "%s: deep and volume images are no lightmaps", path);
    if (spec.nchannels < 1 || spec.nchannels > MAX_IMAGE_CHANNELS)
        return fail(error, CODE_UNSUPPORTED, "%s: it has %d channels; the limit is %d", path,
                    spec.nchannels, MAX_IMAGE_CHANNELS);
    return image_check_size(path, spec.width, spec.height, error) &&
           (spec.tile_height == 0 ||
            image_check_size(path, spec.tile_width, spec.tile_height, error));
}

void publish_part(Image &image)
{
    auto count = uint32_t(image.spec.nchannels);
    for (uint32_t c = 0; c < count; c++)
        image.channel_names.push_back(c >= 4 ? image.spec.channelnames.at(c).c_str()
                                             : image_plain_channels(count)[c]);
    image.part = {nullptr, uint32_t(image.spec.width), uint32_t(image.spec.height), count,
                  image.channel_names.data()};
    image.parts = &image.part;
    image.part_count = 1;
}

bool open_image(Image &image, host_error *error)
{
    // Its threaded TIFF reader takes a truncated file for a whole one.
    OIIO::attribute("tiff:multithread", 0);
    OIIO::ImageSpec hints;
    hints.attribute("oiio:UnassociatedAlpha", 1);
    image.input = OIIO::ImageInput::open(image.path, &hints);
    if (!image.input)
        return refuse(image.path, OIIO::geterror(), error);
    // Further images in the file are thumbnails or frames.
    image.spec = image.input->spec();
    if (!check_spec(image.path, image.spec, error))
        return false;
    publish_part(image);
    image.is_integer = !image.spec.format.is_floating_point();
    image.is_sequential = true;
    return true;
}

} // namespace

extern "C" OIIO_EXPORT image_file *lmcodec_oiio_open_2(const char *path, host_error *error)
{
    std::unique_ptr<Image> image;
    bool ok = guarded(path, error, [&] {
        image = std::make_unique<Image>();
        image->path = path;
        image->read = read_image;
        image->close = close_image;
        return open_image(*image, error);
    });
    return ok ? image.release() : nullptr;
}
