/* Takes the monitor `bare` through the valid run RUN, for the benchmark. */

#include "bare.h"

int main(void)
{
    static const uint8_t run[] = {RUN};
    bare_monitor monitor;
    bare_init(&monitor);
    for (size_t at = 0; at < sizeof run; at++) {
        if (!bare_observe(&monitor, (bare_action)run[at])) {
            return 1;
        }
    }
    return 0;
}
