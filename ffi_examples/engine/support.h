/* Errors, growing arrays and a hash map. */
#ifndef SUPPORT_H
#define SUPPORT_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* A line of a source file in one small integer, which a continuation can carry. 0 is nowhere. */
typedef uint64_t Location;

/* The line being read, or the clause being run. */
extern Location here;

/* The first line of a file. Adding 1 gives the next line. */
Location first_line(const char *file);

/* Reports an error at `here` and exits with status 1. */
_Noreturn void die(const char *format, ...) __attribute__((format(printf, 1, 2)));
void warn(const char *format, ...) __attribute__((format(printf, 1, 2)));

/* Zeroed memory. */
void *allocate(size_t bytes);

void *grow(void *items, size_t *capacity, size_t needed, size_t item_size);

/* An array that grows, and may move when it does. The macros evaluate `array` more than once. */
#define ARRAY(Type) \
  struct {          \
    Type *items;    \
    size_t count;   \
    size_t room;    \
  }
#define RESERVE(array, needed)      \
  (void)((needed) > (array).room && \
         ((array).items = grow((array).items, &(array).room, needed, sizeof *(array).items)))
#define PUSH(array, ...) \
  (RESERVE(array, (array).count + 1), (array).items[(array).count] = __VA_ARGS__, (array).count++)
#define POP(array) ((array).items[--(array).count])
#define TOP(array) ((array).items[(array).count - 1])

/* Maps words other than 0 to words. An absent key has the value 0. */
typedef struct {
  struct MapEntry {
    uint64_t key, value;
  } *entries;
  size_t count, room;
} Map;

uint64_t map_get(const Map *map, uint64_t key);
uint64_t *map_slot(Map *map, uint64_t key);
void map_clear(Map *map);

static inline uint64_t mix(uint64_t hash, uint64_t word) {
  hash = (hash ^ word) * 0x9E3779B97F4A7C15u;
  return hash ^ hash >> 32;
}

#endif
