#include "image/openexr/shim.h"

#include <ImfFrameBuffer.h>
#include <ImfHeader.h>
#include <ImfIO.h>
#include <ImfInputPart.h>
#include <ImfMultiPartInputFile.h>

#include <new>
#include <stdexcept>

#include "system/library.h"

namespace
{

class Stream : public Imf::IStream
{
  public:
    explicit Stream(const exr_bytes &bytes) : Imf::IStream(""), source(bytes)
    {
    }

    bool read(char *data, int count) override
    {
        // Newer versions read past the end on purpose, and then ask how far they got.
        size_t got = count < 0 ? 0 : source.read(source.user, position, data, size_t(count));
        position += got;
        if (got != size_t(count))
            throw std::runtime_error("the file is cut short");
        return true;
    }

    uint64_t tellg() override
    {
        return position;
    }

    void seekg(uint64_t offset) override
    {
        position = offset;
    }

  private:
    exr_bytes source;
    uint64_t position = 0;
};

template <typename Function> exit_code guarded(Function function)
{
    try {
        function();
        return CODE_OK;
    } catch (const std::bad_alloc &) {
        return CODE_RUNTIME;
    } catch (...) {
        return CODE_INVALID_FILE;
    }
}

} // namespace

struct exr_decoder {
    Stream stream;
    Imf::MultiPartInputFile file;

    // No threads, since each would hold chunks of its own, of up to hundreds of megabytes.
    explicit exr_decoder(const exr_bytes &bytes) : stream(bytes), file(stream, 0)
    {
    }
};

namespace
{

exit_code open_decoder(const exr_bytes *bytes, exr_decoder **decoder)
{
    return guarded([&] {
        // A build of OpenEXR without threads would let two files race to do this.
        [[maybe_unused]] static const bool is_ready = (Imf::staticInitialize(), true);
        *decoder = new exr_decoder(*bytes);
    });
}

exit_code read_rows(exr_decoder *decoder, const image_part *part, const image_rows *rows)
{
    return guarded([&] {
        Imf::InputPart input(decoder->file, int(rows->part));
        Imath::Box2i window = input.header().dataWindow();
        // Two libraries have read the header, and the memory is sized by the other.
        if (int64_t(window.max.x) - window.min.x + 1 != part->width)
            throw std::runtime_error("the header has two widths");
        window.min.y += int(rows->y);
        window.max.y = window.min.y + int(rows->count - 1);
        size_t texel_bytes = rows->texel_floats * sizeof(float);
        Imf::FrameBuffer slices;
        for (uint32_t c = 0; c < part->channel_count; c++) {
            if (rows->places[c] >= 0)
                slices.insert(part->channel_names[c],
                              Imf::Slice::Make(Imf::FLOAT, rows->data + rows->places[c], window,
                                               texel_bytes, texel_bytes * part->width));
        }
        if (slices.begin() == slices.end())
            return;
        input.setFrameBuffer(slices);
        input.readPixels(window.min.y, window.max.y);
    });
}

void close_decoder(exr_decoder *decoder)
{
    delete decoder;
}

} // namespace

extern "C" EXPORTED const exr_shim *lmcodec_exr_shim_1()
{
    static const exr_shim shim = {open_decoder, read_rows, close_decoder};
    return &shim;
}
