/* The options that a host sets. Those that decoding needs are also the parameters. */
#ifndef LM_OPTION_OPTIONS_H
#define LM_OPTION_OPTIONS_H

#include "base/text.h"

typedef enum option_id {
    OPTION_QUALITY,
    OPTION_METRIC,
    OPTION_COVERAGE,
    OPTION_EXPOSURE,
    OPTION_METHOD,
    OPTION_SCALE,
    OPTION_THRESHOLD,
    OPTION_GAMMA,
    OPTION_CURVE,
    OPTION_COLOR_SPACE,
    OPTION_MUL,
    OPTION_ADD,
    OPTION_WHITE,
    OPTION_HIGHLIGHTS,
    OPTION_SH,
    OPTION_SPACE,
    OPTION_FORM,
    OPTION_ASTC_DECODE,
    OPTION_RDO,
    OPTION_SEAMS,
    OPTION_COUNT
} option_id;

/* A set of options is a union of these. */
#define TAKES(name) (1u << OPTION_##name)

/* A choice's value is its place in the list. See also `quality` and `split_method`. */
enum { METRIC_DISPLAY, METRIC_RMSE, METRIC_SAMPLED };
enum { COVERAGE_AUTO, COVERAGE_ALPHA, COVERAGE_NONBLACK, COVERAGE_NONE };
enum { CHOICE_POWER, CHOICE_PQ, CHOICE_SRGB };
enum { COLOR_SPACE_LINEAR, COLOR_SPACE_GAMMA };
enum { HIGHLIGHTS_CLAMP, HIGHLIGHTS_ROLLOFF };
enum { SH_RADIANCE, SH_IRRADIANCE };
enum { SPACE_TANGENT, SPACE_WORLD };
enum { FORM_PACKED, FORM_SIGNED, FORM_CLAMPED };
enum { ASTC_FLOAT16, ASTC_UNORM8 };
enum { SEAMS_STITCH, SEAMS_KEEP };

typedef struct settings {
    float value[OPTION_COUNT];
    uint32_t automatic; /* the numbers that analysis has yet to choose */
} settings;

static inline int choice_of(const settings *s, option_id id)
{
    return (int)s->value[id];
}

static inline bool is_automatic(const settings *s, option_id id)
{
    return (s->automatic >> id & 1) != 0;
}

const lm_option_info *option_info(option_id id);
/* OPTION_COUNT if there is none. */
option_id find_option(const char *key);
settings default_settings(void);
lm_status set_option(settings *s, option_id id, const char *value, lm_error *error);

#endif
