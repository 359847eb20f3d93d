/* What a test program needs of the host or of an emulated board. */

#ifndef BOARD_H
#define BOARD_H

/* Writes a character to the console. */
void board_put(char c);

/* Ends the program, as a failure unless `status` is 0. */
void board_exit(int status);

#endif
