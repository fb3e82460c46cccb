#include "text.h"

#include <errno.h>
#include <stdio.h>
#include <string.h>
#include <wctype.h>

#define BYTE_ORDER_MARK 0xFEFF
#define NO_BREAK_SPACE 0xA0

char *read_file(const char *path) {
  here = 0;
  FILE *file = fopen(path, "rb");
  if (!file) die("cannot read %s: %s", path, strerror(errno));
  Text text = {0};
  do {
    RESERVE(text, text.count + BUFSIZ + 1);
    text.count += fread(text.items + text.count, 1, BUFSIZ, file);
    if (ferror(file)) die("cannot read %s: %s", path, strerror(errno));
  } while (!feof(file));
  fclose(file);
  text.items[text.count] = 0;
  here = first_line(path);
  normalize_text(text.items, text.count);
  return text.items;
}

void normalize_text(char *text, size_t length) {
  if (!strncmp(text, "\xFF\xFE", 2) || !strncmp(text, "\xFE\xFF", 2) || strlen(text) < length) {
    die("this is UTF-16, UTF-32 or binary data; save the file as UTF-8");
  }
  Location start = here;
  char *out = text;
  for (const char *in = text; *in;) {
    const char *from = in;
    int32_t c = decode(&in);
    if (c < 0) die("byte 0x%02X is not valid UTF-8; save the text as UTF-8", (unsigned char)*from);
    if (c == '\r' || c == '\n') {
      if (c == '\r' && *in == '\n') in++;
      *out++ = '\n';
      if (here) here++;
    } else {
      while (from < in) *out++ = *from++;
    }
  }
  *out = 0;
  here = start;
}

int32_t decode(const char **text) {
  static const int32_t least[] = {0, 0x80, 0x800, 0x10000};
  int32_t c = (unsigned char)*(*text)++;
  if (c < 0x80) return c;
  if (c < 0xC0 || c > 0xF4) return -1;
  int more = c >= 0xF0 ? 3 : c >= 0xE0 ? 2 : 1;
  c &= 0x3F >> more;
  for (int i = 0; i < more; i++) {
    if ((**text & 0xC0) != 0x80) return -1;
    c = c << 6 | (*(*text)++ & 0x3F);
  }
  return c >= least[more] && is_character(c) ? c : -1;
}

void encode(Text *text, int32_t c) {
  static const unsigned char lead[] = {0, 0xC0, 0xE0, 0xF0};
  int more = (c >= 0x80) + (c >= 0x800) + (c >= 0x10000);
  PUSH(*text, (char)(lead[more] | c >> 6 * more));
  while (more--) PUSH(*text, (char)(0x80 | (c >> 6 * more & 0x3F)));
}

bool is_layout(int32_t c) { return iswspace(c) || c == NO_BREAK_SPACE || c == BYTE_ORDER_MARK; }

bool is_symbol(int32_t c) { return c > 0 && c < 0x80 && strchr("+-*/\\^<>=~:.?@#&$", c); }

bool is_alphanumeric(int32_t c) {
  return iswalnum(c) || c == '_' || (c >= 0x80 && iswctype(c, wctype("combining")));
}

bool starts_variable(int32_t c) { return iswupper(c) || c == '_'; }
