// The baseline: libsquish's cluster fit. It also shows what a peer library holds.
#include <cstddef>
#include <cstring>

#include <squish.h>

#include "peer.h"

namespace
{

// Block by block, since CompressImage starts threads.
void encode(const peer_image *image, void *blocks)
{
    const auto *texels = static_cast<const squish::u8 *>(image->texels);
    auto *block = static_cast<squish::u8 *>(blocks);
    for (size_t y = 0; y < image->height; y += 4)
        for (size_t x = 0; x < image->width; x += 4, block += 16) {
            squish::u8 rgba[64];
            for (size_t row = 0; row < 4; row++)
                std::memcpy(rgba + 16 * row, texels + 4 * ((y + row) * image->width + x), 16);
            squish::Compress(rgba, block, squish::kDxt5 | squish::kColourClusterFit);
        }
}

} // namespace

const bench_peer *lm_bench_peers()
{
    static const bench_peer peers[] = {
        {"libsquish", "cluster", "rgbm-bc3", PEER_RGBM_BYTES, encode}, {}};
    return peers;
}
