/* The hosts' way to libavif: see container/avif/av1.h. */
#include <avif/avif.h>
#include <stdlib.h>
#include <string.h>

#include "container/avif/av1.h"

#ifdef _WIN32
__declspec(dllexport)
#else
__attribute__((visibility("default")))
#endif
    av1_module_entry lmcodec_av1_module_1;

static uint16_t *plane_of(const av1_picture *picture, int plane)
{
    return picture->samples + (size_t)plane * picture->width * picture->height;
}

static void configure(avifEncoder *encoder, int quantizer, av1_effort effort)
{
    /* Loop restoration can overflow at 12 bits, and newer releases of libavif forbid it. */
    static const char *const options[][2] = {
        {"tune", "psnr"}, {"enable-cdef", "1"}, {"enable-restoration", "0"}};
    static const int speeds[] = {
        [AV1_QUICK] = 6, [AV1_STEADY] = 5, [AV1_SLOW] = 3, [AV1_SLOWEST] = 2};
    encoder->codecChoice = AVIF_CODEC_CHOICE_AOM;
    encoder->speed = speeds[effort];
    encoder->minQuantizer = encoder->maxQuantizer = quantizer;
    for (size_t i = 0; i < sizeof options / sizeof *options; i++)
        (void)avifEncoderSetCodecSpecificOption(encoder, options[i][0], options[i][1]);
}

static avifResult compress(const av1_picture *picture, int quantizer, av1_effort effort,
                           avifRWData *file)
{
    avifImage *image =
        avifImageCreate(picture->width, picture->height, AV1_DEPTH, AVIF_PIXEL_FORMAT_YUV444);
    avifEncoder *encoder = avifEncoderCreate();
    avifResult result = AVIF_RESULT_OUT_OF_MEMORY;
    if (image && encoder) {
        image->colorPrimaries = AV1_PRIMARIES;
        image->transferCharacteristics = AV1_TRANSFER;
        image->matrixCoefficients = AV1_MATRIX;
        for (int plane = 0; plane < 3; plane++) {
            image->yuvPlanes[plane] = (uint8_t *)plane_of(picture, plane);
            image->yuvRowBytes[plane] = 2 * picture->width;
        }
        configure(encoder, quantizer, effort);
        /* libaom searches harder for a picture if it is not told that no other will follow. */
        result = avifEncoderAddImage(encoder, image, 1,
                                     effort < AV1_SLOW ? AVIF_ADD_IMAGE_FLAG_SINGLE : 0);
        if (result == AVIF_RESULT_OK)
            result = avifEncoderFinish(encoder, file);
    }
    if (encoder)
        avifEncoderDestroy(encoder);
    if (image)
        avifImageDestroy(image);
    return result;
}

/* Free the decoder even after a failure. */
static avifResult parse(const uint8_t *file, size_t bytes, const av1_picture *picture,
                        avifDecoder **decoder)
{
    *decoder = avifDecoderCreate();
    if (!*decoder)
        return AVIF_RESULT_OUT_OF_MEMORY;
    /* Damaged data may claim any size. Decoders count whole superblocks against this limit. */
    (*decoder)->imageSizeLimit = (picture->width + 128) * (picture->height + 128);
    avifResult result = avifDecoderSetIOMemory(*decoder, file, bytes);
    return result == AVIF_RESULT_OK ? avifDecoderParse(*decoder) : result;
}

static avifResult take_stream(const avifRWData *file, const av1_picture *picture,
                              av1_stream *stream)
{
    avifDecoder *decoder;
    avifExtent extent;
    avifResult result = parse(file->data, file->size, picture, &decoder);
    if (result == AVIF_RESULT_OK)
        result = avifDecoderNthImageMaxExtent(decoder, 0, &extent);
    if (decoder)
        avifDecoderDestroy(decoder);
    if (result != AVIF_RESULT_OK)
        return result;
    /* libavif has no call that gives this box. */
    size_t at = 0;
    while (at + 8 < extent.offset && memcmp(file->data + at, "av1C", 4) != 0)
        at++;
    memcpy(stream->configuration, file->data + at + 4, sizeof stream->configuration);
    stream->size = extent.size;
    stream->bytes = malloc(extent.size);
    if (!stream->bytes)
        return AVIF_RESULT_OUT_OF_MEMORY;
    memcpy(stream->bytes, file->data + extent.offset, extent.size);
    return AVIF_RESULT_OK;
}

static const char *failure_of(avifResult result)
{
    if (result == AVIF_RESULT_NO_CODEC_AVAILABLE)
        return "it was built without libaom";
    return result == AVIF_RESULT_OK ? NULL : avifResultToString(result);
}

static const char *encode(const av1_picture *picture, int quantizer, av1_effort effort,
                          av1_stream *stream)
{
    avifRWData file = AVIF_DATA_EMPTY;
    avifResult result = compress(picture, quantizer, effort, &file);
    if (result == AVIF_RESULT_OK)
        result = take_stream(&file, picture, stream);
    avifRWDataFree(&file);
    return failure_of(result);
}

static const char *copy_planes(const avifImage *image, const av1_picture *picture)
{
    if (image->width != picture->width || image->height != picture->height ||
        image->depth != AV1_DEPTH || image->yuvFormat != AVIF_PIXEL_FORMAT_YUV444)
        return "it is not of the size and depth that the file states";
    for (int plane = 0; plane < 3; plane++) {
        for (size_t y = 0; y < picture->height; y++)
            memcpy(plane_of(picture, plane) + y * picture->width,
                   image->yuvPlanes[plane] + y * image->yuvRowBytes[plane],
                   picture->width * sizeof(uint16_t));
    }
    return NULL;
}

static const char *decode(const uint8_t *file, size_t bytes, const av1_picture *picture)
{
    avifDecoder *decoder;
    avifResult result = parse(file, bytes, picture, &decoder);
    if (result == AVIF_RESULT_OK)
        result = avifDecoderNextImage(decoder);
    const char *failure =
        result == AVIF_RESULT_OK ? copy_planes(decoder->image, picture) : failure_of(result);
    if (decoder)
        avifDecoderDestroy(decoder);
    return failure;
}

const av1_module *lmcodec_av1_module_1(void)
{
    static const av1_module module = {encode, decode};
    return &module;
}
