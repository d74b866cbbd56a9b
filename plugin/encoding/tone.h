/* A curve whose slope follows the display measure's, so that a lossy image codec, which spreads its
 * error evenly over the stored values, spreads it evenly over the screen. It is the fourth root of
 * a Reinhard curve up to a knee. There the measure goes flat, and a logarithm takes over, so that
 * highlights keep their level. tests/hosts/test_avif.py checks the slope. */
#ifndef LM_ENCODING_TONE_H
#define LM_ENCODING_TONE_H

#define TONE_TOE 0.0015
#define TONE_SHOULDER 1.8
#define TONE_BLACK 0.169868 /* the root at light 0, rounded down */
#define TONE_KNEE_LIGHT 4.0
#define TONE_KNEE 0.911319 /* the root there */
#define TONE_STOPS 12.0    /* for each unit of root above the knee */
#define TONE_SPAN 1.91     /* of the root, over the stored values */

#endif
