/* Part of tab.tries.c: big integers, rationals and strings as bytes. The first byte is the kind,
 * and the rest is the text that a file of saved tables has for it: hexadecimal digits, or UTF-8. */

enum { MAX_UTF8 = 4, BLOB_OVERHEAD = 32 };

static size_t write_utf8(unsigned long code, char *text) {
  size_t length = code < 0x80 ? 1 : code < 0x800 ? 2 : code < 0x10000 ? 3 : 4, i;
  for (i = length - 1; i > 0; i--, code >>= 6) text[i] = (char)(0x80 | (code & 0x3f));
  text[0] = (char)(length == 1 ? code : 0xf00 >> length | code);
  return length;
}

/* Gives the characters with a final 0, for the caller to free; or NULL if they cannot be had. */
static wchar_t *read_utf8(const char *text, size_t length, size_t *count) {
  wchar_t *wide = (wchar_t *)malloc((length + 1) * sizeof *wide);
  size_t i;
  if (!wide) return NULL;
  for (*count = i = 0; i < length; i++) {
    unsigned char byte = (unsigned char)text[i];
    if (byte >> 6 == 2 && *count > 0) {
      wide[*count - 1] = (wide[*count - 1] & 0x7fff) << 6 | (byte & 0x3f);
    } else {
      wide[(*count)++] = byte < 0x80 ? byte : byte & (byte < 0xe0 ? 0x1f : byte < 0xf0 ? 0xf : 0x7);
    }
  }
  wide[*count] = 0;
  if (wcslen(wide) == *count) return wide;
  free(wide);
  return NULL;
}

/* YAP keeps text in Latin-1 if it can, and otherwise in wide characters. One of the two is NULL. */
static size_t write_text(const char *narrow, const wchar_t *wide, char *text) {
  size_t length = 0;
  while (narrow ? *narrow : *wide) {
    length += write_utf8(narrow ? (unsigned char)*narrow++ : (unsigned long)*wide++, text + length);
  }
  return length;
}

static size_t blob_room(CELL term) {
  if (IsWideBlobStringTerm(term)) return 1 + MAX_UTF8 * wcslen(Yap_BlobWideStringOfTerm(term));
  if (IsBlobStringTerm(term)) return 1 + MAX_UTF8 * strlen(Yap_BlobStringOfTerm(term));
#ifdef USE_GMP
  if (IsBigIntTerm(term) && RepAppl(term)[1] == BIG_INT) {
    return BLOB_OVERHEAD + mpz_sizeinbase(Yap_BigIntOfTerm(term), 16);
  }
  if (IsBigIntTerm(term) && RepAppl(term)[1] == BIG_RATIONAL) {
    MP_RAT *rational = Yap_BigRatOfTerm(term);
    return BLOB_OVERHEAD + mpz_sizeinbase(mpq_numref(rational), 16) +
           mpz_sizeinbase(mpq_denref(rational), 16);
  }
#endif
  return 0;
}

static size_t write_blob(CELL term, char *bytes) {
  bytes[0] = STST_SPELL_STRING;
  if (IsWideBlobStringTerm(term)) {
    return 1 + write_text(NULL, Yap_BlobWideStringOfTerm(term), bytes + 1);
  }
#ifdef USE_GMP
  if (RepAppl(term)[1] == BIG_INT) {
    bytes[0] = STST_SPELL_BIG_INTEGER;
    return 1 + strlen(mpz_get_str(bytes + 1, 16, Yap_BigIntOfTerm(term)));
  }
  if (RepAppl(term)[1] == BIG_RATIONAL) {
    bytes[0] = STST_SPELL_RATIONAL;
    return 1 + strlen(mpq_get_str(bytes + 1, 16, Yap_BigRatOfTerm(term)));
  }
#endif
  return 1 + write_text(Yap_BlobStringOfTerm(term), NULL, bytes + 1);
}

/* A wide string is the largest. */
static size_t blob_cells(size_t length) {
  return BLOB_OVERHEAD + length * sizeof(wchar_t) / sizeof(CELL);
}

static CELL read_string(const char *text, size_t length) {
  size_t count;
  wchar_t *wide = read_utf8(text, length, &count);
  CELL term = wide ? Yap_MkBlobWideStringTerm(wide, count) : 0;
  /* YAP narrows a string whose only wide character is its last, which loses that one. */
  if (term && count > 0 && wide[count - 1] > 0xff && !IsWideBlobStringTerm(term)) term = 0;
  free(wide);
  return term;
}

static CELL read_number(const char *text, size_t length) {
  CELL term = 0;
#ifdef USE_GMP
  char *digits = strndup(text, length);
  mpq_t number;
  mpq_init(number);
  if (digits && mpq_set_str(number, digits, 16) == 0 && mpz_sgn(mpq_denref(number)) > 0) {
    term = Yap_MkBigRatTerm(number);
  }
  mpq_clear(number);
  free(digits);
#endif
  (void)text, (void)length;
  return term;
}

static CELL read_blob(const char *bytes, size_t length) {
  CELL *stack_top = ASP, term;
  /* The room is there, but YAP measures it from H, which may be in a kept term. */
  ASP = (CELL *)((CELL)H + (length + 2048) * sizeof(CELL));
  term = (bytes[0] == STST_SPELL_STRING ? read_string : read_number)(bytes + 1, length - 1);
  ASP = stack_top;
  return term;
}
