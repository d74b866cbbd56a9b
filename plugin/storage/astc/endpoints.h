/* From a region's colour values to its two endpoints ("Endpoint Interpretation"). */
#ifndef LM_STORAGE_ASTC_ENDPOINTS_H
#define LM_STORAGE_ASTC_ENDPOINTS_H

#include <stdbool.h>
#include <stdint.h>

/* An endpoint is a byte, or in the LOG modes 12 bits of something near a logarithm. */
typedef enum astc_endpoint_mode {
    ENDS_GREY,
    ENDS_GREY_OFFSET,
    ENDS_LOG_GREY,
    ENDS_LOG_GREY_OFFSET,
    ENDS_GREY_ALPHA,
    ENDS_GREY_ALPHA_OFFSET,
    ENDS_TINT, /* one colour at two levels */
    ENDS_LOG_TINT,
    ENDS_RGB,
    ENDS_RGB_OFFSET,
    ENDS_TINT_ALPHA,
    ENDS_LOG_RGB,
    ENDS_RGBA,
    ENDS_RGBA_OFFSET,
    ENDS_LOG_RGB_ALPHA,
    ENDS_LOG_RGBA
} astc_endpoint_mode;

enum { ASTC_LARGEST_LOG = 0xfff, ASTC_LARGEST_FINITE_LOG = 0xf7f };

static inline bool is_log_mode(int endpoint_mode)
{
    return (0xc88c >> endpoint_mode & 1) != 0;
}

static inline bool has_alpha_values(int endpoint_mode)
{
    return (0xf430 >> endpoint_mode & 1) != 0;
}

/* LOG_TINT and LOG_RGB keep the low bits of field n in value n. A submode sets the fields' widths,
 * and which of their high bits go to the top of each value. All the high bits make one word, with
 * LOG_SLOT bits for each field, and the submode's tag from LOG_TAG on. */
enum { LOG_SLOT = 5, LOG_TAG = 27, LOG_SUBMODES = 8 };

typedef struct astc_log_layout {
    int field_count, submode_count;
    int low_bits[6];
    int32_t shift[LOG_SUBMODES]; /* from a field's unit to an endpoint's */
    int32_t width[6][LOG_SUBMODES];
    /* For bits 5, 6 and 7 of the value, a byte each: their places in the word. */
    int32_t places[6][LOG_SUBMODES];
} astc_log_layout;

/* The brightest channel at the bright end, how far the other two lie below it, and the drop to the
 * dark end. */
enum { TINT_TOP, TINT_BELOW_0, TINT_BELOW_1, TINT_DROP };
/* The same, and how much more the other two drop. */
enum { RGB_TOP, RGB_DROP, RGB_BELOW_0, RGB_BELOW_1, RGB_MORE_0, RGB_MORE_1 };

extern const astc_log_layout log_tint_layout, log_rgb_layout;

void unpack_astc_endpoints(int endpoint_mode, const uint8_t *values, int ends[2][4]);

#endif
