#include "driver.h"

#if defined(__AVR__)
__asm__(".section .progmem.data, \"a\"\n script: .incbin \"script.bin\"\n .balign 2\n .text");
#else
__asm__(".section .rodata\n script: .incbin \"script.bin\"\n .text");
#endif
extern const uint8_t script[] __attribute__((visibility("hidden")));

static size_t script_at;
static uint32_t ticks;
static bool is_masked;
static uint32_t sections;

static uint8_t next_byte(void)
{
    const uint8_t *const place = &script[script_at++];
#if defined(__AVR__)
    uint8_t byte;
    __asm__("lpm %0, Z" : "=r"(byte) : "z"(place));
    return byte;
#else
    return *place;
#endif
}

/* The highest seven bits come first, so that no shift needs a library. */
static uint64_t next_number(void)
{
    uint64_t number = 0;
    uint8_t byte;
    do {
        byte = next_byte();
        number = number << 7 | (byte & 0x7FU);
    } while (byte > 0x7F);
    return number;
}

void put_text(const char *text)
{
    while (*text != '\0') {
        board_put(*text++);
    }
}

static void put_digit(uint32_t digit)
{
    board_put("0123456789abcdef"[digit & 0xF]);
}

void put_number(uint32_t number)
{
    for (int shift = 28; shift >= 0; shift -= 4) {
        if (shift == 0 || number >> shift != 0) {
            put_digit(number >> shift);
        }
    }
    board_put(' ');
}

void put_bytes(const uint8_t *bytes, size_t len)
{
    for (size_t at = 0; at < len; at++) {
        put_digit((uint32_t)bytes[at] >> 4);
        put_digit(bytes[at]);
    }
    board_put(' ');
}

void require(bool holds, const char *what)
{
    if (!holds) {
        put_text(what);
        board_exit(1);
    }
}

void soil(volatile void *memory, size_t len)
{
    for (size_t at = 0; at < len; at++) {
        ((volatile uint8_t *)memory)[at] = 0xA5;
    }
}

uint32_t enter(void)
{
    require(!is_masked, "entered twice");
    is_masked = true;
    return ++sections;
}

void leave(uint32_t saved)
{
    require(is_masked && saved == sections, "left wrongly");
    is_masked = false;
}

uint32_t now(void)
{
    require(is_masked, "read the clock outside the critical section");
    return ticks;
}

int main(void)
{
    monitor *selected = NULL;
    for (;;) {
        const enum order order = (enum order)next_byte();
        if (order == END) {
            return 0;
        }
        const uint64_t first = next_number();
        const uint64_t second = next_number();
        if (order == SELECT) {
            selected = select_monitor((size_t)first);
        } else if (order == TIME) {
            ticks = (uint32_t)first;
        } else {
            selected(order, first, second);
        }
        require(!is_masked, "stayed in the critical section");
        board_put('\n');
    }
}
