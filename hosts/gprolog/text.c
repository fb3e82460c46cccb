/* Turns the UTF-8 text that people write into what GNU Prolog reads: one kind of line end, no
 * byte-order mark or #! line, and only ASCII outside quotes and comments. Lines keep their numbers. */

#define _GNU_SOURCE
#include <errno.h>
#include <locale.h>
#include <stdio.h>
#include <stdlib.h>
#include <sys/mman.h>
#include <wchar.h>
#include <wctype.h>

#include "terms.h"

enum { BYTE_ORDER_MARK = 0xFEFF, NO_BREAK_SPACE = 0xA0, LAST_CHARACTER = 0x10FFFF };
enum { READ_MODE = 0, TEXT_STREAM = 1 };

int Pl_Add_Stream_For_Stdio_Desc(FILE *file, int name, int mode, int text);

typedef struct {
  long line; /* 0 for the whole file */
  char message[96];
} complaint;

/* Gives the character's length in bytes, or 0 if it is not valid. */
static size_t decode(const char *text, wchar_t *character) {
  *character = (unsigned char)*text;
  if (*character < 0x80) return 1;
  size_t length = mbrtowc(character, text, strnlen(text, 4), &(mbstate_t){0});
  return length <= 4 && *character <= LAST_CHARACTER ? length : 0;
}

/* Checks the encoding, and ends every line with a line feed, in place. */
static bool normalize(char *text, size_t length, complaint *fault) {
  if (strlen(text) < length || !strncmp(text, "\xFF\xFE", 2) || !strncmp(text, "\xFE\xFF", 2)) {
    *fault = (complaint){1, "this is UTF-16, UTF-32 or binary data; save the file as UTF-8"};
    return false;
  }
  const char *from = text + (strncmp(text, "\xEF\xBB\xBF", 3) ? 0 : 3);
  char *to = text;
  for (fault->line = 1; *from;) {
    wchar_t character;
    size_t bytes = decode(from, &character);
    if (bytes == 0) {
      snprintf(fault->message, sizeof fault->message,
               "byte 0x%02X is not valid UTF-8; save the file as UTF-8", (unsigned char)*from);
      return false;
    }
    if (character == '\r' || character == '\n') {
      from += strncmp(from, "\r\n", 2) ? 1 : 2;
      *to++ = '\n';
      fault->line++;
    } else {
      while (bytes-- > 0) *to++ = *from++;
    }
  }
  *to = '\0';
  if (!strncmp(text, "#!", 2)) *text = '%';
  return true;
}

static const char *after_word(const char *text) {
  for (;;) {
    wchar_t character;
    size_t bytes = decode(text, &character);
    bool accent = character >= 0x80 && iswctype(character, wctype("combining"));
    if (!iswalnum(character) && character != '_' && !accent) return text;
    text += bytes;
  }
}

/* A numeric escape ends with a second backslash. */
static const char *after_quoted_character(const char *text) {
  if (text[0] != '\\' || !text[1]) return text + (*text != '\0');
  if (!strchr("x01234567", text[1])) return text + 2;
  text += 2 + strspn(text + 2, "0123456789abcdefABCDEF");
  return text + (*text == '\\');
}

/* The end of the comment, quoted text, number or run of symbols here; `text` if there is none. */
static const char *after_verbatim(const char *text) {
  if (*text == '%') return text + strcspn(text, "\n");
  if (!strncmp(text, "/*", 2)) {
    const char *end = strstr(text + 2, "*/");
    return end ? end + 2 : text + strlen(text);
  }
  if (strchr("'\"`", *text)) {
    const char *end = text + 1;
    while (*end && *end != *text && *end != '\n') end = after_quoted_character(end);
    return end + (*end == *text);
  }
  if (!strncmp(text, "0'''", 4)) return text + 4;
  if (!strncmp(text, "0'", 2)) return after_quoted_character(text + 2);
  return text + strspn(text, iswdigit(*text) ? "0123456789" : "+-*/\\^<>=~:.?@#&$");
}

/* A name with other letters gets quotes, and a variable spells their bytes in hexadecimal. */
static void write_word(const char *word, const char *end, wchar_t first, FILE *out) {
  const char *other = word;
  while (other < end && (unsigned char)*other < 0x80) other++;
  if (other == end) {
    fwrite(word, 1, end - word, out);
  } else if (iswupper(first) || first == '_') {
    for (fputc('_', out); word < end; word++) fprintf(out, "%02x", (unsigned char)*word);
  } else {
    fprintf(out, "'%.*s'", (int)(end - word), word);
  }
}

static void write_for_reader(const char *text, FILE *out) {
  for (const char *end; *text; text = end) {
    wchar_t first;
    size_t bytes = decode(text, &first);
    if ((end = after_verbatim(text)) > text) {
      fwrite(text, 1, end - text, out);
    } else if (bytes > 0 && (end = after_word(text)) > text) {
      write_word(text, end, first, out);
    } else if (bytes > 1 &&
               (iswspace(first) || first == NO_BREAK_SPACE || first == BYTE_ORDER_MARK)) {
      fputc(' ', out);
      end = text + bytes;
    } else {
      fputc(*text, out);
      end = text + 1;
    }
  }
}

static FILE *system_fault(complaint *fault) {
  fault->line = 0;
  snprintf(fault->message, sizeof fault->message, "cannot be read: %s", strerror(errno));
  return NULL;
}

/* The stream needs a file descriptor, or GNU Prolog will not go back in it. */
static FILE *converted(char *text, size_t length, complaint *fault) {
  if (!normalize(text, length, fault)) return NULL;
  FILE *file = fdopen(memfd_create("source", MFD_CLOEXEC), "w+");
  if (!file) return system_fault(fault);
  write_for_reader(text, file);
  if (!ferror(file) && fseek(file, 0, SEEK_SET) == 0) return file;
  fclose(file);
  return system_fault(fault);
}

/* Gives a stream of `text`, which it frees, or throws stst_bad_text(Name, Line, Message). */
static PlTerm open_text(int name, char *text, size_t length) {
  static locale_t utf8;
  complaint fault;
  if (text && !utf8) utf8 = newlocale(LC_CTYPE_MASK, "C.UTF-8", NULL);
  locale_t outer = uselocale(utf8);
  FILE *file = text ? converted(text, length, &fault) : system_fault(&fault);
  uselocale(outer);
  free(text);
  if (!file) {
    PlTerm parts[] = {Pl_Mk_Atom(name), Pl_Mk_Integer(fault.line), atom(fault.message)};
    Pl_Throw(compound("stst_bad_text", 3, parts));
  }
  int stream = Pl_Add_Stream_For_Stdio_Desc(file, name, READ_MODE, TEXT_STREAM);
  return compound("$stream", 1, (PlTerm[]){Pl_Mk_Integer(stream)});
}

/* NULL after an error. */
static char *read_all(FILE *file, size_t *length) {
  char *text = NULL;
  size_t capacity = 0;
  while (HOST_RESERVE(text, capacity, *length + BUFSIZ + 1)) {
    *length += fread(text + *length, 1, BUFSIZ, file);
    text[*length] = '\0';
    if (ferror(file)) break;
    if (feof(file)) return text;
  }
  free(text);
  return NULL;
}

PlBool gprolog_open_source(PlLong path, PlTerm *stream) {
  size_t length = 0;
  FILE *file = fopen(Pl_Atom_Name(path), "rb");
  char *text = file ? read_all(file, &length) : NULL;
  if (file) fclose(file);
  *stream = open_text(path, text, length);
  return PL_TRUE;
}

PlBool gprolog_open_goal(char *goal, PlTerm *stream) {
  *stream = open_text(Pl_Create_Atom("-g"), strdup(goal), strlen(goal));
  return PL_TRUE;
}

/* stst-gplc defines it. */
extern const char stst_program_data[] __attribute__((weak));

PlBool gprolog_open_program_data(PlTerm *stream) {
  const char *data = stst_program_data ? stst_program_data : "";
  *stream = open_text(Pl_Create_Atom("the program's data"), strdup(data), strlen(data));
  return PL_TRUE;
}
