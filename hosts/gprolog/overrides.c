/* Functions of GNU Prolog that the linker sends here; stst-gplc names them. */

#include "overrides.h"

#include "terms.h"

/* Each new atom goes into the line editor's sorted list of completions, which makes loading
 * quadratic. So the words wait until they can be asked for, and later ones are left out. */

enum { COMPLETIONS = 8192 };

static char *words[COMPLETIONS];
static int words_kept, words_given;

char *__real_Pl_LE_Compl_Add_Word(char *word, int length);
char *__real_Pl_LE_Compl_Init_Match(char *prefix, int *matches, int *longest);
char *__real_Pl_LE_FGets(char *line, int size, char *prompt, int show_prompt);

char *__wrap_Pl_LE_Compl_Add_Word(char *word, int length) {
  (void)length;
  if (words_kept < COMPLETIONS) words[words_kept++] = word;
  return word;
}

static void give_words(void) {
  for (; words_given < words_kept; words_given++)
    __real_Pl_LE_Compl_Add_Word(words[words_given], strlen(words[words_given]));
}

char *__wrap_Pl_LE_Compl_Init_Match(char *prefix, int *matches, int *longest) {
  give_words();
  return __real_Pl_LE_Compl_Init_Match(prefix, matches, longest);
}

char *__wrap_Pl_LE_FGets(char *line, int size, char *prompt, int show_prompt) {
  give_words();
  return __real_Pl_LE_FGets(line, size, prompt, show_prompt);
}

/* A clause index takes its key modulo a power of two, so round numbers all collide. */

int Pl_Hash_Table_Size(char *table);
int Pl_Hash_Nb_Elements(char *table);
char *Pl_Hash_Realloc_Table(char *table, int size);

static int prime_after(int number) {
  for (number++;; number++) {
    int factor = 2;
    while (factor <= number / factor && number % factor != 0) factor++;
    if (factor > number / factor) return number;
  }
}

void __wrap_Pl_Extend_Table_If_Needed(char **table) {
  int size = Pl_Hash_Table_Size(*table);
  if (Pl_Hash_Nb_Elements(*table) >= size)
    *table = Pl_Hash_Realloc_Table(*table, prime_after(2 * size));
}

/* The top level answers Ctrl-C inside the signal handler, and `abort` jumps out of it. */

typedef PlLong (*interrupt_handler)(int from_line_editor);

volatile sig_atomic_t interrupts_held, interrupt_waits;
bool interrupted;
static interrupt_handler top_level_handler;

void __real_Pl_Install_Ctrl_C_Handler(interrupt_handler handler);

static PlLong on_interrupt(int from_line_editor) {
  interrupt_waits = interrupts_held;
  if (interrupts_held) return 0;
  bool before = interrupted;
  interrupted = true;
  PlLong result = top_level_handler(from_line_editor);
  interrupted = before;
  return result;
}

/* Succeeds once after an interrupt that did not return. */
PlBool gprolog_was_aborted(void) {
  bool aborted = interrupted;
  interrupted = false;
  return aborted;
}

void __wrap_Pl_Install_Ctrl_C_Handler(interrupt_handler handler) {
  top_level_handler = handler;
  __real_Pl_Install_Ctrl_C_Handler(on_interrupt);
}
