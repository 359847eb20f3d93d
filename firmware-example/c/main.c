#include "board.h"
#include "sensor.h"

int main(void)
{
    sensor_start();
    for (int round = 0; round < 3; round++) {
        const uint8_t degrees = sensor_read();
        const char digits[] = {(char)('0' + degrees / 10), (char)('0' + degrees % 10), '\0'};
        board_print("INFO temperature: ");
        board_print(digits);
        board_print(" C\n");
        sensor_log_faults();
    }
    return 0;
}
