#include "pipeline/findings.h"

#include <inttypes.h>

#include "system/common.h"

void report_add(lm_tile_report *sum, const lm_tile_report *part)
{
    sum->nan_samples += part->nan_samples;
    sum->negative_samples += part->negative_samples;
    sum->overflowed_samples += part->overflowed_samples;
    sum->covered_texels += part->covered_texels;
    sum->clipped_texels += part->clipped_texels;
}

static void warn_of_clipping(const lm_codec_info *codec, const lm_tile_report *report,
                             warning_list *warnings)
{
    decimal share =
        decimal_of(100 * (double)report->clipped_texels / (double)report->covered_texels, 3);
    if (codec->max_light < MAX_LIGHT)
        warn_user(warnings,
                  "%s%% of the covered texels (%" PRIu64 ") are brighter than %s, and were clipped "
                  "to it",
                  share.text, report->clipped_texels, decimal_of(codec->max_light, 5).text);
    else
        warn_user(warnings,
                  "%s%% of the covered texels (%" PRIu64 ") are highlights that their blocks could "
                  "not keep within 25%%, and count as clipped; smaller blocks or an uncompressed "
                  "format keep more",
                  share.text, report->clipped_texels);
}

void warn_of_findings(const lm_codec_info *codec, const lm_tile_report *report,
                      warning_list *warnings)
{
    if (codec->findings & LM_FOUND_ALPHA_IGNORED)
        warn_user(warnings,
                  "its alpha is not coverage (a shadow mask or occlusion, perhaps), so it "
                  "was ignored; --set coverage=alpha uses it, and coverage=none says so");
    if (codec->findings & LM_FOUND_ALPHA_DOUBTFUL)
        warn_user(warnings, "its alpha may not be coverage, so all the light under it was kept; "
                            "say which with --set coverage=alpha or --set coverage=none");
    if (report->nan_samples || report->negative_samples || report->overflowed_samples)
        warn_user(warnings,
                  "%" PRIu64 " NaN and %" PRIu64 " negative samples became 0, and %" PRIu64
                  " infinite or overflowing ones became 65504",
                  report->nan_samples, report->negative_samples, report->overflowed_samples);
    if (report->clipped_texels)
        warn_of_clipping(codec, report, warnings);
}
