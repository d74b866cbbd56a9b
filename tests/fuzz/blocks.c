/* Every storage's block decoder. The input is a storage, a width and a height, then blocks. */
#include "harness.h"

enum { HEADER_BYTES = 3, MAX_SIDE = 32 };

int LLVMFuzzerTestOneInput(const uint8_t *data, size_t size)
{
    const lm_storage_info *storage;
    if (size <= HEADER_BYTES || api->storage_info(data[0], &storage, NULL) != LM_OK)
        return 0;
    lm_decoder_request request = {sizeof request, 1u + data[1] % MAX_SIDE, 1u + data[2] % MAX_SIDE,
                                  .vk_format = storage->vk_format};
    lm_codec *codec;
    lm_status status = api->open_decoder(&request, &codec, NULL);
    REQUIRE(status == LM_OK || status == LM_ERROR_UNSUPPORTED);
    if (codec)
        decode_blocks(codec, request.width, request.height, data + HEADER_BYTES,
                      size - HEADER_BYTES);
    api->close(codec, NULL);
    return 0;
}
