#include "text/scanner.h"

#include <string.h>

enum {
    END = -1,
    LAST_CODE_POINT = 0x10FFFF,
    STRAY_BYTE = 0x110000, /* plus a byte that is not UTF-8, and is passed on as it is */
    REPLACEMENT = 0xFFFD,
    BYTE_ORDER_MARK = 0xFEFF
};

/* Text of options begins with ASCII or a byte-order mark, so its first bytes show the encoding. */
hsqpf_scanner hsqpf_scan(const char *text, int64_t size)
{
    const unsigned char *b = (const unsigned char *)text;
    hsqpf_scanner scanner = {b, size > 0 ? b + size : b, 1, false, 1};
    if (size < 2)
        return scanner;
    bool little = (b[0] == 0xFF && b[1] == 0xFE) || (b[0] && !b[1]);
    bool big = (b[0] == 0xFE && b[1] == 0xFF) || (!b[0] && b[1]);
    if (size >= 4 && ((little && !b[2] && !b[3]) || (!b[0] && !b[1] && b[3]))) {
        scanner.width = 4;
        scanner.big_endian = !little;
    } else if (little || big) {
        scanner.width = 2;
        scanner.big_endian = big;
    }
    return scanner;
}

static int32_t take_unit(hsqpf_scanner *scanner)
{
    if (scanner->end - scanner->next < scanner->width)
        return END;
    uint32_t unit = 0;
    for (int k = 0; k < scanner->width; k++)
        unit = unit << 8 | scanner->next[scanner->big_endian ? k : scanner->width - 1 - k];
    scanner->next += scanner->width;
    return unit > LAST_CODE_POINT ? REPLACEMENT : (int32_t)unit;
}

static int32_t finish_utf8(hsqpf_scanner *scanner, int32_t lead)
{
    static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
    int more = (lead >= 0xC0) + (lead >= 0xE0) + (lead >= 0xF0);
    if (more == 0 || lead > 0xF4 || scanner->end - scanner->next < more)
        return STRAY_BYTE + lead;
    int32_t code = lead & (0x3F >> more);
    for (int k = 0; k < more; k++) {
        if ((scanner->next[k] & 0xC0) != 0x80)
            return STRAY_BYTE + lead;
        code = code << 6 | (scanner->next[k] & 0x3F);
    }
    if (code < least[more] || code > LAST_CODE_POINT)
        return STRAY_BYTE + lead;
    scanner->next += more;
    return code;
}

static int32_t finish_utf16(hsqpf_scanner *scanner, int32_t high)
{
    hsqpf_scanner ahead = *scanner;
    int32_t low = take_unit(&ahead);
    if (low < 0xDC00 || low > 0xDFFF)
        return REPLACEMENT;
    *scanner = ahead;
    return 0x10000 + ((high - 0xD800) << 10) + (low - 0xDC00);
}

/* The next character. LF, CR and CRLF all come as '\n'. */
static int32_t take(hsqpf_scanner *scanner)
{
    int32_t code = take_unit(scanner);
    if (scanner->width == 1 && code >= 0x80)
        return finish_utf8(scanner, code);
    if (scanner->width == 2 && code >= 0xD800 && code <= 0xDBFF)
        return finish_utf16(scanner, code);
    hsqpf_scanner ahead = *scanner;
    if (code == '\r' && take_unit(&ahead) == '\n')
        *scanner = ahead;
    if (code != '\r' && code != '\n')
        return code;
    scanner->line++;
    return '\n';
}

/* The ASCII that a word processor or a web page has made this character from. */
static int32_t plain(int32_t code)
{
    if (code >= 0 && code < ' ' && code != '\n')
        return ' ';
    if (code == 0xA0 || code == STRAY_BYTE + 0xA0 || (code >= 0x2000 && code <= 0x200B) ||
        code == 0x202F || code == 0x3000 || code == BYTE_ORDER_MARK)
        return ' ';
    if (code == 0x2018 || code == 0x2019)
        return '\'';
    if (code == 0x201C || code == 0x201D)
        return '"';
    if ((code >= 0x2010 && code <= 0x2013) || code == 0x2212)
        return '-';
    return code;
}

/* The character that comes after `skip` others. */
static int32_t peek(const hsqpf_scanner *scanner, int skip)
{
    hsqpf_scanner ahead = *scanner;
    while (skip-- > 0)
        take(&ahead);
    return plain(take(&ahead));
}

static bool among(int32_t code, const char *set)
{
    return code > 0 && code < 0x80 && strchr(set, code);
}

static void skip(hsqpf_scanner *scanner, const char *set)
{
    while (among(peek(scanner, 0), set))
        take(scanner);
}

bool hsqpf_find_word(hsqpf_scanner *scanner)
{
    for (;;) {
        skip(scanner, " \n,;");
        int32_t code = peek(scanner, 0);
        if (!among(code, "#!%*") && !(code == '/' && peek(scanner, 1) == '/'))
            return code != END;
        while (code != END && code != '\n')
            code = take(scanner);
    }
}

/* Returns the new length of the word, which grows by at most four bytes. */
static int append(char *word, int length, int32_t code)
{
    static const int lead[] = {0, 0xC0, 0xE0, 0xF0};
    int more = code >= STRAY_BYTE ? 0 : (code >= 0x80) + (code >= 0x800) + (code >= 0x10000);
    word[length++] = (char)((lead[more] | code >> 6 * more) & 0xFF);
    while (more-- > 0)
        word[length++] = (char)(0x80 | (code >> 6 * more & 0x3F));
    word[length] = '\0';
    return length;
}

static bool full(int length)
{
    return length + 4 >= HSQPF_WORD_SIZE;
}

/* Between quotes every character stands for itself, and a doubled quote for one. */
static const char *scan_quoted(hsqpf_scanner *scanner, char *word)
{
    int32_t quote = take(scanner);
    for (int length = 0; !full(length);) {
        if (peek(scanner, 0) == END || peek(scanner, 0) == '\n')
            return "a quote is not closed";
        int32_t code = take(scanner);
        bool closes = quote < 0x80 ? code == quote : plain(code) == plain(quote);
        if (closes && peek(scanner, 0) != quote)
            return NULL;
        if (closes)
            take(scanner);
        length = append(word, length, code ? code : ' ');
    }
    return "a word is too long";
}

static const char *scan_word(hsqpf_scanner *scanner, char *word, const char *stops)
{
    word[0] = '\0';
    if (among(peek(scanner, 0), "\"'"))
        return scan_quoted(scanner, word);
    for (int length = 0; !full(length);) {
        int32_t code = peek(scanner, 0);
        /* No name begins with a digit, so a comma before one is part of a number. */
        bool in_number = code == ',' && among(peek(scanner, 1), "0123456789");
        if (code == END || (among(code, stops) && !in_number))
            return NULL;
        take(scanner);
        length = append(word, length, code);
    }
    return "a word is too long";
}

const char *hsqpf_scan_name(hsqpf_scanner *scanner, char *name)
{
    const char *fault = scan_word(scanner, name, " \n,;#!=:");
    return fault || name[0] ? fault : "a name is missing";
}

const char *hsqpf_scan_value(hsqpf_scanner *scanner, char *value)
{
    skip(scanner, " ");
    if (among(peek(scanner, 0), "=:"))
        take(scanner);
    skip(scanner, " ");
    const char *fault = scan_word(scanner, value, " \n,;#!=");
    skip(scanner, " ");
    if (peek(scanner, 0) == '=') /* that word was the next option's name */
        value[0] = '\0';
    return fault;
}
