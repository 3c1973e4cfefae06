#include "text/words.h"

#include <fenv.h>
#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

#define DIGITS "0123456789"

enum {
    LONGEST_NAME = 64,     /* longer ones are compared by their beginnings */
    MOST_DIGITS = 100,     /* far more than a double holds */
    HUGE_EXPONENT = 100000 /* overflows or underflows whatever the digits */
};

/* tolower() would follow the locale, and the Turkish one has another small I. */
static int fold(char letter)
{
    if (letter >= 'A' && letter <= 'Z')
        return letter - 'A' + 'a';
    return letter == '-' ? '_' : letter;
}

static bool begins_with(const char *word, const char *name, size_t length)
{
    size_t k = 0;
    while (k < length && word[k] && fold(word[k]) == fold(name[k]))
        k++;
    return k == length;
}

bool hsqpf_spells(const char *word, const char *name, size_t length)
{
    return begins_with(word, name, length) && !word[length];
}

bool hsqpf_is_among(const char *word, const char *list)
{
    for (size_t length; *list; list += length + (list[length] == ' ')) {
        length = strcspn(list, " ");
        if (hsqpf_spells(word, list, length))
            return true;
    }
    return false;
}

static int smaller(int a, int b)
{
    return a < b ? a : b;
}

/* Levenshtein's distance; but a word that only extends or shortens a name counts as one error. */
int hsqpf_word_distance(const char *word, const char *name, size_t length)
{
    enum { SHORTEST_STEM = 3 };
    size_t stem = strlen(word) < length ? strlen(word) : length;
    if (stem >= SHORTEST_STEM && begins_with(word, name, stem))
        return 1;

    int row[LONGEST_NAME + 1], last = length < LONGEST_NAME ? (int)length : LONGEST_NAME;
    for (int j = 0; j <= LONGEST_NAME; j++)
        row[j] = j;
    for (int i = 0; word[i] && i < LONGEST_NAME; i++) {
        int diagonal = row[0]++;
        for (int j = 1; j <= last; j++) {
            int changed = diagonal + (fold(word[i]) != fold(name[j - 1]));
            diagonal = row[j];
            row[j] = smaller(changed, 1 + smaller(row[j], row[j - 1]));
        }
    }
    return row[last];
}

/* Reads what follows the digits: nothing, or an exponent. */
static bool read_exponent(const char *text, long *exponent)
{
    *exponent = 0;
    if (!*text)
        return true;
    if (!strchr("eEdD", *text++))
        return false;
    long sign = *text == '-' ? -1 : 1;
    text += *text == '-' || *text == '+';
    if (!*text || text[strspn(text, DIGITS)])
        return false;
    for (; *text && *exponent < HUGE_EXPONENT; text++)
        *exponent = 10 * *exponent + (*text - '0');
    *exponent *= sign;
    return true;
}

/* strtod() takes its decimal point from the locale, so it is given digits without one. A host's
 * traps are held off, since the number may overflow. */
static double convert(const char *whole, int before, const char *fraction, int after, long exponent)
{
    char text[MOST_DIGITS + 32];
    (void)snprintf(text, sizeof text, "%.*s%.*se%ld", before, whole, after, fraction,
                   exponent - after);
    fenv_t host;
    feholdexcept(&host);
    double number = strtod(text, NULL);
    fesetenv(&host);
    return number;
}

const char *hsqpf_read_number(const char *word, bool whole, double *number)
{
    double sign = *word == '-' ? -1 : 1;
    word += *word == '-' || *word == '+';
    if (hsqpf_is_among(word, "inf infinity")) {
        *number = sign * INFINITY;
        return NULL;
    }
    size_t before = strspn(word, DIGITS);
    char point = word[before];
    const char *fraction = word + before + (point == '.' || point == ',');
    size_t after = strspn(fraction, DIGITS);
    long exponent;
    if (before + after == 0 || !read_exponent(fraction + after, &exponent))
        return "is not a number";
    if (before + after > MOST_DIGITS)
        return "has too many digits";
    bool like_thousands = before >= 1 && before <= 3 && *word != '0' && after == 3 && !fraction[3];
    if (like_thousands && (point == ',' || whole))
        return "is ambiguous: write thousands without a separator, and decimals with a point";
    *number = sign * convert(word, (int)before, fraction, (int)after, exponent);
    return whole && *number != floor(*number) ? "is not a whole number" : NULL;
}
