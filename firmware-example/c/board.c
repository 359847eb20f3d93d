#include "board.h"

#define SYSTICK_CONTROL (*(volatile uint32_t *)0xE000E010)
#define SYSTICK_RELOAD (*(volatile uint32_t *)0xE000E014)
#define CORE_HZ 25000000

/* Semihosting's calls, and its reasons to stop. */
#define WRITE_STRING 0x04
#define STOP 0x18
#define STOPPED_WELL 0x20026
#define STOPPED_BADLY 0x20023

extern uint32_t bss_start[], bss_end[], stack_top[];
int main(void);
void reset(void);

static volatile uint32_t milliseconds;
static uint8_t reads;

void board_send(enum command command)
{
    if (command == COMMAND_READ) {
        reads++;
    }
}

/* The sensor fails at its third request. */
uint8_t board_receive(void)
{
    return reads == 3 ? REPLY_FAULT : (uint8_t)(20 + reads);
}

uint32_t board_milliseconds(void)
{
    return milliseconds;
}

uint32_t board_mask(void)
{
    uint32_t was_masked;
    __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(was_masked) : : "memory");
    return was_masked;
}

void board_unmask(uint32_t was_masked)
{
    __asm__ volatile("msr primask, %0" : : "r"(was_masked) : "memory");
}

static void semihost(uintptr_t call, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = call;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}

void board_print(const char *text)
{
    semihost(WRITE_STRING, (uintptr_t)text);
}

static void tick(void)
{
    milliseconds++;
}

static void crash(void)
{
    semihost(STOP, STOPPED_BADLY);
}

void reset(void)
{
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) {
        *word = 0;
    }
    SYSTICK_RELOAD = CORE_HZ / 1000 - 1;
    SYSTICK_CONTROL = 7; /* It counts the core's clock, and interrupts. */
    semihost(STOP, main() == 0 ? STOPPED_WELL : STOPPED_BADLY);
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[15])(void);
} vectors = {stack_top, {reset, crash, crash, [14] = tick}};
