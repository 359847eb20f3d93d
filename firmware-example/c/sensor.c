/* The driver tells the monitor of each send and receive. It has a bug, which only a fault shows. */

#include "sensor.h"

#include "board.h"
#include "bus.h"

static bus_watch watch;

static void send(enum command command, bus_action action)
{
    (void)bus_watch_observe(&watch, action);
    board_send(command);
}

void sensor_start(void)
{
    static const bus_config config = {BUS_STAY_FAILED, 0, board_mask, board_unmask};
    static const bus_clock clock = BUS_CLOCK(board_milliseconds, 1000, 32);
    bus_watch_init(&watch, &config, &clock);
    send(COMMAND_CONFIGURE, BUS_MCU_SENDS_CONFIGURE);
}

uint8_t sensor_read(void)
{
    for (;;) {
        send(COMMAND_READ, BUS_MCU_SENDS_READ);
        const uint8_t reply = board_receive();
        if (reply != REPLY_FAULT) {
            (void)bus_watch_observe(&watch, BUS_MCU_RECEIVES_SAMPLE);
            return reply;
        }
        (void)bus_watch_observe(&watch, BUS_MCU_RECEIVES_FAULT);
        /* The bug: it asks again, with no send(COMMAND_RESET, BUS_MCU_SENDS_RESET). */
    }
}

void sensor_log_faults(void)
{
    bus_report report;
    bus_watch_poll(&watch);
    while (bus_watch_take_report(&watch, &report)) {
        char text[BUS_MAX_TEXT_BYTES];
        (void)bus_report_text(&report, text, sizeof text);
        board_print("WARN sensor: ");
        board_print(text);
        board_print("\n");
    }
}
