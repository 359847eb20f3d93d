# `./run demo c` builds and runs this. By hand: make SEQMON=path/to/seqmon

BUILD ?= ../../target/c-example
CC = arm-none-eabi-gcc
CFLAGS = -std=c99 -Os -mthumb -mcpu=cortex-m3 -ffreestanding -ffunction-sections -fdata-sections \
	-Wall -Wextra -Wconversion -pedantic -Werror -MMD -MP -I$(BUILD)
OBJECTS = $(addprefix $(BUILD)/,main.o sensor.o board.o bus.o)

$(BUILD)/firmware.elf: $(OBJECTS) link.ld
	$(CC) $(CFLAGS) -nostdlib -Wl,--gc-sections -T link.ld $(OBJECTS) -o $@

include ../../packaging/data/share/seqmon/seqmon.mk
$(call seqmon_monitor,bus,bus.seq,$(BUILD))

$(BUILD)/bus.o: $(BUILD)/bus.c $(BUILD)/bus.h
	$(CC) $(CFLAGS) -c $< -o $@

# The header must be there before the first build. After that, the compiler's depfiles know its users.
$(BUILD)/%.o: %.c | $(BUILD)/bus.h
	$(CC) $(CFLAGS) -c $< -o $@

-include $(OBJECTS:.o=.d)
