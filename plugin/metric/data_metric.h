#ifndef LM_METRIC_DATA_METRIC_H
#define LM_METRIC_DATA_METRIC_H

/* A finer measure for a data plane than one weight a texel. These are planes like the source's:
 *     error = sum of weight[c] * miss[c]^2 + (sum of coupling[c] * miss[c])^2 */
typedef struct data_metric {
    float *weight[4];
    float *coupling[4]; /* all NULL for none */
} data_metric;

#endif
