/* Colours of each of ETC's modes for a target, under a rule for m. All results are storable. */
#ifndef LM_STORAGE_ETC_FIT_H
#define LM_STORAGE_ETC_FIT_H

#include "storage/etc/texels.h"

typedef struct fit_budget {
    unsigned tables; /* a bit for each modifier table or distance to try */
    int offsets;     /* starts along grey for each */
    int rounds;      /* of least squares from each start */
    int reach;       /* of round_color */
} fit_budget;

void KERNEL(fit_plane)(const etc_target *target, const m_rule *rule, const fit_budget *budget,
                       etc_color *color);
/* Individual or differential. */
void KERNEL(fit_halves)(const etc_target *target, const m_rule *rule, const fit_budget *budget,
                        int flip, etc_color *color);
/* The same for a target without a multiplier, from `reach` codes on each side of the mean. */
enum { MOST_SCAN_REACH = 6 };
void KERNEL(scan_halves)(const etc_target *target, int reach, etc_color *color);
/* T or H. */
void KERNEL(fit_clusters)(const etc_target *target, const m_rule *rule, const fit_budget *budget,
                          etc_color *color);
/* New bases for the paints that `texels` chose from `color`. */
void KERNEL(refit_color)(const etc_target *target, const m_rule *rule, const etc_texels *texels,
                         int reach, etc_color *color);

#endif
