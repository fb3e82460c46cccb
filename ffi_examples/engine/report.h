/* What the tables can show: statistics, the report, and pictures. */
#ifndef REPORT_H
#define REPORT_H

void init_report(void);

void print_statistics(void);
void print_report(void);

/* Draws the subgoals and their tries. */
void write_dot(const char *path);

/* Draws which tables call which. */
void write_dependencies(const char *path);

#endif
