/* Source text: files, UTF-8, and the classes of characters. */
#ifndef TEXT_H
#define TEXT_H

#include "support.h"

typedef ARRAY(char) Text;

/* Reads a file into a string that the caller frees. */
char *read_file(const char *path);

/* Turns CR and CRLF into LF. Anything but UTF-8 is an error, at `here` and the lines after it. */
void normalize_text(char *text, size_t length);

/* Gives the character at `*text` and moves past it, or gives -1 if it is not UTF-8. */
int32_t decode(const char **text);
void encode(Text *text, int32_t character);

static inline bool is_character(int64_t code) {
  return code >= 0 && code <= 0x10FFFF && (code < 0xD800 || code > 0xDFFF);
}

static inline bool is_digit(int32_t c) { return c >= '0' && c <= '9'; }
bool is_layout(int32_t c);
bool is_symbol(int32_t c);
bool is_alphanumeric(int32_t c);
bool starts_variable(int32_t c);

#endif
