/* A program that takes emitted monitors through a script, and prints what they say. `script.rs`
 * writes the script and knows what should come out. */

#ifndef DRIVER_H
#define DRIVER_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#include "board.h"

/* In the order of `Order` in script.rs. Each is followed by two varints, and prints a line. */
enum order {
    END, SELECT, TIME, START, ANYWHERE, OBSERVE, ASK, NAME, KEYED, WATCH, SEE, POLL, STATUS, REPORTS,
    HAS_REPORT, IS_COMPLETE, RESUME
};

/* On the Cortex-M0 a jump table calls libgcc, which is left out to show that no monitor needs it. */
#if defined(__thumb__)
#define NO_JUMP_TABLE __attribute__((optimize("no-jump-tables")))
#else
#define NO_JUMP_TABLE
#endif

typedef void monitor(enum order order, uint64_t first, uint64_t second);

/* Each program has its own. It returns the function that `adapter.h` made for a monitor. */
monitor *select_monitor(size_t number);

void put_text(const char *text);
void put_number(uint32_t number);
void put_bytes(const uint8_t *bytes, size_t len);

/* These end the program unless they are called in turn, and the clock between them. */
uint32_t enter(void);
void leave(uint32_t saved);
uint32_t now(void);

/* Ends the program unless `holds`. */
void require(bool holds, const char *what);

/* Fills memory with something other than zeros, which nothing may rely on. */
void soil(volatile void *memory, size_t len);

#endif
