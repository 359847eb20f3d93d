/**
 * @file
 * A driver for a temperature sensor.
 *
 * The sensor answers each request. After a fault it must be reset before it is asked again.
 *
 * @startuml
 * mcu -> sensor : configure
 * loop
 *     mcu -> sensor : read
 *     alt
 *         sensor --> mcu : sample
 *     else
 *         sensor --> mcu : fault
 *         mcu -> sensor : reset
 *     end
 * end
 * @enduml
 */

#ifndef SENSOR_H
#define SENSOR_H

#include <stdint.h>

/** Sets the sensor up. */
void sensor_start(void);

/** The temperature, in degrees Celsius. */
uint8_t sensor_read(void);

/** Writes a line to the console for each fault that the monitor has found. */
void sensor_log_faults(void);

#endif
