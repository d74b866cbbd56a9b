/* The latest parts of a cell, laid out so that one pass of vectors rates them all, roughly. */
#ifndef LM_SEARCH_RATE_BOOK_H
#define LM_SEARCH_RATE_BOOK_H

#include "search/rate/judge.h"

/* Entries lie in pages, a float of each for every field. */
enum { PAGE_ENTRIES = 16, MOST_ENTRIES = 4096 };

enum {
    FIELD_PLACE, /* in the file, in blocks */
    /* A book of lines goes on with these, and then a position for each texel. */
    FIELD_START,
    FIELD_RUN = FIELD_START + 4,
    FIELD_KIND = FIELD_RUN + 4,
    FIELD_START_FORM,
    FIELD_STEPS,
    FIELD_ENDS_FEE, /* huge, once a later entry has the same */
    FIELD_INDICES_FEE,
    FIELD_POSITIONS,
    /* A book of colours goes on with the shades of each texel. */
    FIELD_SHADES = FIELD_START
};

#define PROHIBITIVE 1e9f

typedef struct book {
    int capacity, fields;
    int added; /* entry n replaces entry n - capacity */
    float *pages;
    int *blocks; /* by entry */
} book;

static inline float *field_of(const book *b, int entry, int field)
{
    return b->pages + (ptrdiff_t)(entry / PAGE_ENTRIES * b->fields + field) * PAGE_ENTRIES +
           entry % PAGE_ENTRIES;
}

static inline quad quad_field(const book *b, int entry, int first)
{
    return (quad){*field_of(b, entry, first), *field_of(b, entry, first + 1),
                  *field_of(b, entry, first + 2), *field_of(b, entry, first + 3)};
}

/* The best entry of each column of the pages: its cost, with its number in the lowest bits. */
typedef struct shortlist {
    int32_t keys[PAGE_ENTRIES];
} shortlist;

/* Removes the best, and returns its entry if it costs less than `limit`, or else -1. */
static inline int take_best(shortlist *list, float limit)
{
    int32_t best = INT32_MAX;
    for (int n = 0; n < PAGE_ENTRIES; n++)
        best = list->keys[n] < best ? list->keys[n] : best;
    list->keys[best % PAGE_ENTRIES] = INT32_MAX;
    float cost;
    memcpy(&cost, &best, sizeof cost);
    return cost < limit ? best % MOST_ENTRIES : -1;
}

/* What a part may take of an earlier line. */
enum { BORROW_ALL, BORROW_INDICES_AND_RUN, BORROW_INDICES, BORROW_ENDS, BORROWINGS };

typedef struct book_query {
    float place, lambda;
    float fixed_bits; /* of any match, besides the logarithm of its distance in blocks */
} book_query;

/* Costs leave out the bytes that are not borrowed. */
typedef struct book_kernels {
    void (*rate_lines)(const book *b, const book_query *query, const line_aim *aim,
                       line_order order, shortlist lists[BORROWINGS]);
    /* The ends of one kind, for given indices. */
    void (*rate_ends)(const book *b, const book_query *query, const line_sums *sums, int kind,
                      shortlist *list);
    /* The starts near a given one, in one form, or in any if that is 0. */
    void (*rate_starts)(const book *b, const book_query *query, quad start, quad stiffness,
                        int form, shortlist *list);
    /* Under a multiplier, each with the m that would suit it. */
    void (*rate_colors)(const book *b, const book_query *query, const block_aim *aim,
                        shortlist *list);
} book_kernels;

extern DECLARE_KERNEL(const book_kernels, rate_book);

#endif
