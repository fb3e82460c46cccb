#include "support.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>

/* Runaway recursion ends in an error before it takes the whole machine. */
#define MAX_ARRAY_BYTES ((size_t)1 << 31)

Location here;
static ARRAY(const char *) files;

Location first_line(const char *file) {
  PUSH(files, file);
  return (Location)files.count << 32 | 1;
}

static void report(const char *severity, const char *format, va_list arguments) {
  fflush(stdout);
  fprintf(stderr, "stst-engine: %s", severity);
  if (here >> 32) fprintf(stderr, "%s:%u: ", files.items[(here >> 32) - 1], (uint32_t)here);
  vfprintf(stderr, format, arguments);
  fputc('\n', stderr);
}

void die(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report("", format, arguments);
  va_end(arguments);
  exit(1);
}

void warn(const char *format, ...) {
  va_list arguments;
  va_start(arguments, format);
  report("warning: ", format, arguments);
  va_end(arguments);
}

void *allocate(size_t bytes) {
  void *memory = calloc(1, bytes);
  if (!memory) die("out of memory");
  return memory;
}

void *grow(void *items, size_t *capacity, size_t needed, size_t item_size) {
  if (needed > MAX_ARRAY_BYTES / item_size) {
    die("out of memory: one of the engine's stacks would pass 2 GiB; is the recursion endless?");
  }
  size_t room = *capacity ? *capacity : 16;
  while (room < needed) room *= 2;
  items = realloc(items, room * item_size);
  if (!items) die("out of memory");
  *capacity = room;
  return items;
}

static struct MapEntry *probe(const Map *map, uint64_t key) {
  for (size_t i = mix(0, key);; i++) {
    struct MapEntry *entry = &map->entries[i & (map->room - 1)];
    if (entry->key == key || entry->key == 0) return entry;
  }
}

uint64_t map_get(const Map *map, uint64_t key) { return map->count ? probe(map, key)->value : 0; }

uint64_t *map_slot(Map *map, uint64_t key) {
  if (map->count >= map->room / 2) {
    Map old = *map;
    map->room = old.room ? old.room * 2 : 8;
    map->entries = allocate(map->room * sizeof *map->entries);
    for (size_t i = 0; i < old.room; i++) {
      if (old.entries[i].key) *probe(map, old.entries[i].key) = old.entries[i];
    }
    free(old.entries);
  }
  struct MapEntry *entry = probe(map, key);
  if (entry->key == 0) map->count++;
  entry->key = key;
  return &entry->value;
}

void map_clear(Map *map) {
  free(map->entries);
  *map = (Map){0};
}
