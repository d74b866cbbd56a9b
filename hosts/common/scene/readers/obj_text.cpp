#include "scene/readers/obj_text.h"

#include <algorithm>
#include <string_view>

namespace
{

using text = std::string_view;

bool is_blank(char letter)
{
    return letter == ' ' || letter == '\t';
}

bool is_line_end(char letter)
{
    return letter == '\n' || letter == '\r';
}

bool take_prefix(text &from, text prefix)
{
    bool found = from.substr(0, prefix.size()) == prefix;
    from.remove_prefix(found ? prefix.size() : 0);
    return found;
}

template <typename Test> text take_while(text &from, Test test)
{
    auto length = std::find_if_not(from.begin(), from.end(), test) - from.begin();
    text taken = from.substr(0, static_cast<size_t>(length));
    from.remove_prefix(taken.size());
    return taken;
}

text take_word(text &line)
{
    take_while(line, is_blank);
    return take_while(line, [](char letter) { return !is_blank(letter); });
}

size_t take_digits(text &word)
{
    return take_while(word, [](char letter) { return letter >= '0' && letter <= '9'; }).size();
}

void take_sign(text &word)
{
    (void)(take_prefix(word, "-") || take_prefix(word, "+"));
}

bool is_number(text word)
{
    take_sign(word);
    size_t digits = take_digits(word);
    digits += take_prefix(word, ".") ? take_digits(word) : 0;
    if (take_prefix(word, "e") || take_prefix(word, "E")) {
        take_sign(word);
        size_t exponent_digits = take_digits(word);
        if (exponent_digits == 0 || exponent_digits > 4)
            return false;
    }
    return digits > 0 && word.empty();
}

/* As C libraries print them, Microsoft's too. */
bool is_nan_or_infinity(text word)
{
    take_sign(word);
    for (text start : {"nan", "NaN", "NAN", "inf", "Inf", "INF", "1.#"}) {
        if (take_prefix(word, start))
            return true;
    }
    return false;
}

/* Up to three indices that fit an int, between slashes. */
bool is_corner(text word)
{
    for (int part = 0; part < 3 && (part == 0 || take_prefix(word, "/")); part++) {
        take_sign(word);
        if (take_digits(word) > 9)
            return false;
    }
    return word.empty();
}

/* Returns what is wrong, or nothing. */
std::string add_statement(text line, std::string &clean)
{
    text keyword = take_word(line);
    bool is_face = keyword == "f";
    size_t least = keyword == "vt" || is_face ? 1 : keyword == "v" || keyword == "vn" ? 3 : 0;
    if (keyword == "o" || keyword == "g") {
        take_while(line, is_blank);
        clean.append(keyword).append(" ").append(line.substr(0, line.find_last_not_of(" \t") + 1));
        clean += '\n';
    }
    if (least == 0)
        return {};
    clean += keyword;
    size_t count = 0;
    for (text word; !(word = take_word(line)).empty() && word[0] != '#'; count++) {
        bool is_sound = is_face ? is_corner(word) : is_number(word);
        if (!is_sound && (is_face || !is_nan_or_infinity(word)))
            return "'" + std::string(word.substr(0, 40)) +
                   (is_face ? "' is not a corner such as 1/2/3" : "' is not a number such as 0.5");
        clean += ' ';
        clean += is_sound ? word : "1e99";
    }
    clean += '\n';
    return count >= least ? "" : "'" + std::string(keyword) + "' has too few values";
}

text take_line(text &rest)
{
    text line = take_while(rest, [](char letter) { return !is_line_end(letter); });
    (void)(take_prefix(rest, "\r\n") || take_prefix(rest, "\n") || take_prefix(rest, "\r"));
    return line;
}

bool is_comment(text line)
{
    return take_word(line).substr(0, 1) == "#";
}

} // namespace

bool clean_obj_text(byte_span bytes, std::string &clean, verdict &outcome)
{
    text rest(reinterpret_cast<const char *>(bytes.data), bytes.size);
    clean.reserve(rest.size());
    std::string joined;
    for (size_t number = 1; !rest.empty(); number++) {
        text line = take_line(rest);
        if (!line.empty() && line.back() == '\\' && !rest.empty() && !is_comment(line)) {
            joined.append(line).back() = ' ';
            continue;
        }
        std::string fault = add_statement(joined.empty() ? line : joined.append(line), clean);
        if (!fault.empty())
            return outcome.refuse("line " + std::to_string(number) + ": " + fault);
        joined.clear();
    }
    return true;
}
