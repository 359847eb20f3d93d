/* Firmware with WATCHES watches of the bus, from 0 to 2, for the benchmark. Without them it still
 * has its clock and its serial line. */

#include <stddef.h>
#include <stdint.h>

static volatile uint32_t milliseconds;
static volatile uint8_t line;
static volatile uint32_t frames;

__attribute__((noinline)) static uint32_t now(void)
{
    return milliseconds;
}

__attribute__((noipa)) static void transmit(const uint8_t *bytes, size_t len)
{
    for (size_t at = 0; at < len; at++) {
        line = bytes[at];
    }
    frames += len > 0 ? 1U : 0U;
}

#if WATCHES > 0
#include "first.h"

static uint32_t enter(void)
{
    uint32_t saved;
    __asm__ volatile("mrs %0, primask\n cpsid i" : "=r"(saved) : : "memory");
    return saved;
}

static void leave(uint32_t saved)
{
    __asm__ volatile("msr primask, %0" : : "r"(saved) : "memory");
}

static first_watch first;
static const first_config first_settings = {FIRST_SKIP, 0, enter, leave};
static const first_clock first_time = FIRST_CLOCK(now, 1000, 32);
#endif

#if WATCHES > 1
#include "second.h"

static second_watch second;
static const second_config second_settings = {SECOND_SKIP, 0, enter, leave};
static const second_clock second_time = SECOND_CLOCK(now, 1000, 32);
#endif

#define SERVE(name, NAME, number)                                              \
    do {                                                                       \
        name##_report report;                                                  \
        uint8_t frame[NAME##_MAX_FRAME_BYTES];                                 \
        (void)name##_watch_observe(&name, (name##_action)(number));            \
        name##_watch_poll(&name);                                              \
        while (name##_watch_take_report(&name, &report)) {                     \
            transmit(frame, name##_report_encode(&report, frame, sizeof frame)); \
        }                                                                      \
    } while (0)

int main(void)
{
    /* Eleven valid actions, which fill the history; a request; and after its deadline, an action
     * that does not fit. */
    static const uint8_t run[] = {0, 1, 2, 1, 3, 4, 1, 2, 1, 3, 4, 1, 0};
#if WATCHES > 0
    first_watch_init(&first, &first_settings, &first_time);
#endif
#if WATCHES > 1
    second_watch_init(&second, &second_settings, &second_time);
#endif
    for (size_t at = 0; at < sizeof run; at++) {
        milliseconds = now() + (at == sizeof run - 1 ? 20U : 1U);
        transmit(&run[at], 0);
#if WATCHES > 0
        SERVE(first, FIRST, run[at]);
#endif
#if WATCHES > 1
        SERVE(second, SECOND, run[at]);
#endif
    }
    return frames == 2 * WATCHES ? 0 : 1;
}
