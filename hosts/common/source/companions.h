/* Bakers that write a file for each input name them alike. */
#ifndef LM_HOST_SOURCE_COMPANIONS_H
#define LM_HOST_SOURCE_COMPANIONS_H

/* The file of `input` beside `path`, which holds the input `first`. The caller frees it. NULL if
 * there is none. */
char *find_companion(const char *path, const char *first, const char *input);

#endif
