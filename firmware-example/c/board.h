/* Arm's MPS2 with a Cortex-M3, as QEMU emulates it, and a simulated sensor. */

#ifndef BOARD_H
#define BOARD_H

#include <stdint.h>

enum command { COMMAND_CONFIGURE, COMMAND_READ, COMMAND_RESET };

/* Any other reply is a temperature. */
#define REPLY_FAULT 0xFF

void board_send(enum command command);
uint8_t board_receive(void);

uint32_t board_milliseconds(void);

/* Masks interrupts, and returns whether they were masked already. */
uint32_t board_mask(void);
void board_unmask(uint32_t was_masked);

void board_print(const char *text);

#endif
