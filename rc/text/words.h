/* What a word means, in any letter case and whatever the host's locale. */
#ifndef HSQPF_TEXT_WORDS_H
#define HSQPF_TEXT_WORDS_H

#include <stdbool.h>
#include <stddef.h>

/* Whether `word` is the first `length` bytes of `name`, with '-' and '_' alike. */
bool hsqpf_spells(const char *word, const char *name, size_t length);

/* Whether `word` is among the names in `list`, with spaces between. */
bool hsqpf_is_among(const char *word, const char *list);

/* How far `word` is from the first `length` bytes of `name`: about the number of typing errors. */
int hsqpf_word_distance(const char *word, const char *name, size_t length);

/* Reads a decimal number as C or Fortran writes it, or an infinity. A comma may stand for the
 * point, unless it could be grouping thousands; so could the point of a `whole` number. Returns
 * NULL, or what is wrong with the word. */
const char *hsqpf_read_number(const char *word, bool whole, double *number);

#endif
