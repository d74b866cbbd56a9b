/* What analysis knows of a map. All is of covered texels. */
#ifndef LM_ENCODING_STATISTICS_H
#define LM_ENCODING_STATISTICS_H

typedef struct light_statistics {
    float darkest, brightest; /* channel values */
    float bulk_brightest;     /* the brightest once fireflies are left out */
    float least_range;        /* below this, more than one lit texel in a hundred is clipped */
} light_statistics;

#endif
