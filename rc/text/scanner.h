/* Splits text into the names and values of options, whatever program saved it. */
#ifndef HSQPF_TEXT_SCANNER_H
#define HSQPF_TEXT_SCANNER_H

#include <stdbool.h>
#include <stdint.h>

enum { HSQPF_WORD_SIZE = 4096 }; /* a word may be a file's path */

typedef struct {
    const unsigned char *next, *end;
    int width; /* bytes in a code unit: 1 for UTF-8 or a code page, 2 for UTF-16, 4 for UTF-32 */
    bool big_endian;
    int64_t line; /* from 1 */
} hsqpf_scanner;

hsqpf_scanner hsqpf_scan(const char *text, int64_t size);

/* Passes over blanks, separators and comments. Returns false at the end of the text. */
bool hsqpf_find_word(hsqpf_scanner *scanner);

/* Each reads a word, in UTF-8 and without its quotes, into HSQPF_WORD_SIZE bytes. A value stands on
 * the line of its name, after blanks or an equals sign, and is empty if it is missing. They return
 * NULL, or what is wrong. */
const char *hsqpf_scan_name(hsqpf_scanner *scanner, char *name);
const char *hsqpf_scan_value(hsqpf_scanner *scanner, char *value);

#endif
