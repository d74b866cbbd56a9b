#include "base/text.h"

#include <stdarg.h>
#include <stdio.h>
#include <string.h>

#include "base/sized.h"

text text_in(char *buffer, size_t capacity)
{
    if (capacity)
        buffer[0] = 0;
    return (text){buffer, capacity, 0};
}

void text_add(text *out, const char *format, ...)
{
    size_t room = out->length < out->capacity ? out->capacity - out->length : 0;
    va_list arguments;
    va_start(arguments, format);
    int length = vsnprintf(room ? out->data + out->length : NULL, room, format, arguments);
    va_end(arguments);
    if (length > 0)
        out->length += (size_t)length;
}

void text_add_item(text *out, int *count, const char *item)
{
    text_add(out, "%s%s", (*count)++ ? ", " : "", item);
}

static double times_power_of_ten(double value, int exponent)
{
    double power = 1;
    for (int i = 0; i < (exponent < 0 ? -exponent : exponent) && i < 300; i++)
        power *= 10;
    return exponent < 0 ? value / power : value * power;
}

/* The fewest digits such that digits * 10^exponent reads back as `value`, which is above 0. */
static unsigned long shortest_digits(float value, int *exponent)
{
    int leading = 38;
    while (times_power_of_ten(1, leading) > value)
        leading--;
    for (*exponent = leading;; --*exponent) {
        unsigned long digits = (unsigned long)(times_power_of_ten(value, -*exponent) + 0.5);
        if ((float)times_power_of_ten((double)digits, *exponent) == value ||
            *exponent == leading - 8) {
            for (; digits % 10 == 0; digits /= 10)
                ++*exponent;
            return digits;
        }
    }
}

void text_add_number(text *out, float value)
{
    static const char zeros[] = "000000000";
    if (value == 0) {
        text_add(out, "0");
        return;
    }
    if (value < 0)
        text_add(out, "-");
    char digits[24];
    int exponent;
    unsigned long whole = shortest_digits(value < 0 ? -value : value, &exponent);
    int point = snprintf(digits, sizeof digits, "%lu", whole) + exponent;
    if (point > 9 || point < -5)
        text_add(out, "%c%s%se%d", digits[0], digits[1] ? "." : "", digits + 1, point - 1);
    else if (exponent >= 0)
        text_add(out, "%s%.*s", digits, exponent, zeros);
    else if (point > 0)
        text_add(out, "%.*s.%s", point, digits, digits + point);
    else
        text_add(out, "0.%.*s%s", -point, zeros, digits);
}

static bool is_digit(char c)
{
    return c >= '0' && c <= '9';
}

static const char *read_sign(const char *from, int *sign)
{
    *sign = *from == '-' ? -1 : 1;
    return from + (*from == '-' || *from == '+');
}

/* Returns `from` itself if no exponent starts there. */
static const char *read_exponent(const char *from, int *exponent)
{
    int sign, size = 0;
    if (*from != 'e' && *from != 'E')
        return from;
    const char *at = read_sign(from + 1, &sign);
    if (!is_digit(*at))
        return from;
    for (; is_digit(*at); at++)
        size = size < 1000 ? 10 * size + (*at - '0') : size;
    *exponent += sign * size;
    return at;
}

const char *read_number(const char *from, double *value)
{
    enum { MOST_DIGITS = 400 };
    int sign, exponent = 0, count = 0;
    double digits = 0;
    bool after_point = false;
    for (from = read_sign(from, &sign); count < MOST_DIGITS; from++) {
        if (*from == '.' && !after_point) {
            after_point = true;
            continue;
        }
        if (!is_digit(*from))
            break;
        count++;
        bool has_room = digits < 1e18;
        digits = has_room ? 10 * digits + (*from - '0') : digits;
        exponent += !has_room - after_point;
    }
    if (count == 0)
        return NULL;
    from = read_exponent(from, &exponent);
    *value = sign * times_power_of_ten(digits, exponent);
    return from;
}

/* A message may quote a host's text, cut short: keep it one line of whole characters. */
static void make_printable(char *message)
{
    for (unsigned char *at = (unsigned char *)message; *at; at++) {
        int following = *at >= 0xf0 ? 3 : *at >= 0xe0 ? 2 : *at >= 0xc2 ? 1 : 0, found = 0;
        while (found < following && (at[found + 1] & 0xc0) == 0x80)
            found++;
        if (following ? found < following : *at < 0x20 || *at >= 0x7f)
            *at = '?';
        else
            at += following;
    }
}

lm_status fail(lm_error *error, lm_status status, const char *format, ...)
{
    if (!error)
        return status;
    lm_error full = {.status = status};
    size_t size = size_of_struct(error), start = offsetof(lm_error, message);
    size_t room = size >= sizeof full ? sizeof full.message : size > start ? size - start : 0;
    va_list arguments;
    va_start(arguments, format);
    (void)vsnprintf(full.message, room, format, arguments);
    va_end(arguments);
    make_printable(full.message);
    write_struct(error, &full, sizeof full);
    return status;
}
