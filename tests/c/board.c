/* Start-up and a console, with no C library: semihosting on Arm and RISC-V, and a UART on AVR. */

#include "board.h"

#include <stdint.h>

int main(void);

#if __STDC_HOSTED__

#include <stdio.h>
#include <stdlib.h>

void board_put(char c)
{
    putchar(c);
}

void board_exit(int status)
{
    exit(status);
}

#elif defined(__AVR__)

#define UCSR0A (*(volatile uint8_t *)0xC0)
#define UCSR0B (*(volatile uint8_t *)0xC1)
#define UDR0 (*(volatile uint8_t *)0xC6)

/* libgcc clears and fills RAM in .init4, between these two. */
__asm__(".section .vectors, \"ax\"\n jmp start\n"
        ".section .init0, \"ax\"\n start: clr r1\n"
        " ldi r28, 0xFF\n out 0x3D, r28\n ldi r28, 0x21\n out 0x3E, r28\n"
        ".section .init9, \"ax\"\n call main\n jmp board_exit\n"
        ".text");

void board_put(char c)
{
    UCSR0B = 1U << 3; /* Enables the transmitter. */
    while ((UCSR0A & (1U << 5)) == 0) {
    }
    UDR0 = (uint8_t)c;
}

/* It cannot stop QEMU, so it sends a zero byte and sleeps. */
void board_exit(int status)
{
    (void)status;
    board_put('\0');
    for (;;) {
        __asm__ volatile("sleep");
    }
}

#else

extern uint32_t bss_start[], bss_end[], stack_top[];
void reset(void);

#if defined(__riscv)
__asm__(".section .vectors, \"ax\"\n la sp, stack_top\n j reset\n .text");

static void semihost(uintptr_t call, uintptr_t argument)
{
    register uintptr_t a0 __asm__("a0") = call;
    register uintptr_t a1 __asm__("a1") = argument;
    __asm__ volatile(".balign 16\n .option push\n .option norvc\n"
                     "slli x0, x0, 0x1f\n ebreak\n srai x0, x0, 7\n .option pop"
                     : "+r"(a0) : "r"(a1) : "memory");
}
#else
static void fault(void)
{
    board_exit(1);
}

__attribute__((section(".vectors"), used)) static const struct {
    uint32_t *stack;
    void (*handlers[3])(void);
} vectors = {stack_top, {reset, fault, fault}};

static void semihost(uintptr_t call, uintptr_t argument)
{
    register uintptr_t r0 __asm__("r0") = call;
    register uintptr_t r1 __asm__("r1") = argument;
    __asm__ volatile("bkpt 0xAB" : "+r"(r0) : "r"(r1) : "memory");
}
#endif

/* A call for each character would be slow. */
static char pending[256];
static uint32_t pending_len;

static void flush(void)
{
    pending[pending_len] = '\0';
    semihost(0x04, (uintptr_t)pending);
    pending_len = 0;
}

void board_put(char c)
{
    pending[pending_len++] = c;
    if (pending_len == sizeof pending - 1) {
        flush();
    }
}

void board_exit(int status)
{
    flush();
    semihost(0x18, status == 0 ? 0x20026 : 0x20023);
}

void reset(void)
{
    for (volatile uint32_t *word = bss_start; word < bss_end; word++) {
        *word = 0;
    }
    board_exit(main());
}

#endif
