/*
 * A model of an ESP32-C3: enough of it to run ESP-IDF on the chip's mask ROM. Every instruction takes one cycle of
 * 160 MHz, and the cache never misses. Offsets and bits are those of ESP-IDF's register headers. A register that
 * no file here names reads back what was written.
 */
#ifndef MODEL_H
#define MODEL_H

#include <setjmp.h>
#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

typedef uint64_t Cycles;
#define NEVER UINT64_MAX
#define CPU_HZ 160000000
#define MS(count) ((Cycles)((count) * (CPU_HZ / 1000)))

#define BIT(index) (1u << (index))
/* `width` bits of `value`, from bit `low` up. */
#define FIELD(value, low, width) (((value) >> (low)) & (BIT(width) - 1))

/* Each peripheral's place in the megabyte at PERIPHERALS. */
#define PERIPHERALS 0x60000000u
enum {
	UART0 = 0x00000, SPI1 = 0x02000, SPI0 = 0x03000, GPIO = 0x04000, RTC_CNTL = 0x08000, EFUSE = 0x08800,
	IO_MUX = 0x09000, ANALOG_I2C = 0x0e000, UART1 = 0x10000, I2C = 0x13000, RMT = 0x16000, TIMER_GROUP0 = 0x1f000,
	TIMER_GROUP1 = 0x20000, SYSTIMER = 0x23000, SPI2 = 0x24000, SYSCON = 0x26000, GDMA = 0x3f000, USB_SERIAL = 0x43000,
	SYSTEM = 0xc0000, INTERRUPTS = 0xc2000, CACHE = 0xc4000, MMU = 0xc5000
};
#define REG(place) (chip->registers[(place) / 4])

enum { PAGE_BITS = 14, PAGE_SIZE = 1 << PAGE_BITS, PAGE_COUNT = 1 << (32 - PAGE_BITS) };
enum { FLASH_SIZE = 4 << 20, PIN_COUNT = 22, UART_FIFO_SIZE = 128, I2C_FIFO_SIZE = 32, MAX_WATCHES = 16, NO_PIN = -1 };
/* The flags of a character, as in line.js. */
enum { FRAMING_ERROR = 0x100, PARITY_ERROR = 0x200, BREAK = 0x400 };

typedef struct {
	uint8_t bytes[UART_FIFO_SIZE];
	uint32_t first, count;
} Fifo;

static inline void fifoPut(Fifo *fifo, uint8_t byte)
{
	fifo->bytes[(fifo->first + fifo->count++) % UART_FIFO_SIZE] = byte;
}

static inline uint8_t fifoTake(Fifo *fifo)
{
	if (!fifo->count)
		return 0;
	fifo->count--;
	return fifo->bytes[fifo->first++ % UART_FIFO_SIZE];
}

typedef struct {
	uint16_t character;
	Cycles pause;
} Queued;

typedef struct {
	Fifo input, output;
	/* The far end: what it has still to send, since when it has been silent, and when its character ends. */
	Queued *queue;
	size_t queued, arrived;
	Cycles silentSince, arrivesAt;
	int rtsPin;
	bool loopsBack;
	Cycles receivedAt, leavesAt, breakSeenAt;
	uint8_t leaving;
	uint32_t overflowed;
} Uart;

typedef struct {
	Cycles offsets[2];
	uint64_t targets[3];
	bool armed[3];
} SystemTimer;

typedef struct {
	Fifo input, output;
	bool busy, expectsAddress;
	uint32_t outcome;
	Cycles doneAt;
} I2c;

typedef struct {
	uint32_t x[32], pc, csr[4096];
	bool asleep;
	/* The interrupt that waits to be taken, or 0. */
	uint32_t pending;
	struct { uint32_t address, calls; } watches[MAX_WATCHES];
	uint32_t watchCount;
} Cpu;

typedef struct {
	Cpu cpu;
	Cycles now, idle, nextEvent;
	/* The host's memory for each page of the address space, or NULL. */
	uint8_t *readable[PAGE_COUNT], *writable[PAGE_COUNT];
	uint8_t rom[0x60000], ram[0x64000], rtcRam[PAGE_SIZE], *flash;
	uint32_t registers[0x100000 / 4];
	Uart uarts[2];
	SystemTimer timer;
	I2c i2c;
	Cycles flashBusyUntil, spiDoneAt;
	bool flashWriteEnabled;
	uint32_t dmaOut, dmaIn;
	/* A bit for each pin: those that the chip drives and their levels, and the same for the outside. */
	uint32_t driven, drivenLevels, forced, forcedLevels;
	jmp_buf stop;
	char failure[120];
} Chip;

/* cpu.c, compressed.c */
void cpuRun(Chip *chip, Cycles until, uint32_t stopAt);
uint32_t expandCompressed(uint32_t half);

/* memory.c */
_Noreturn void fail(Chip *chip, const char *format, ...);
void mapMemory(Chip *chip);
void mapFlash(Chip *chip);
uint8_t *memoryAt(Chip *chip, uint32_t address);
uint32_t loadSlowly(Chip *chip, uint32_t address, uint32_t size);
void storeSlowly(Chip *chip, uint32_t address, uint32_t value, uint32_t size);

/* boot.c */
void powerUp(Chip *chip);
void boot(Chip *chip);

/* interrupts.c: brings every peripheral up to now, and sets `nextEvent` and the CPU's `pending`. */
void updatePeripherals(Chip *chip);
static inline void wakeAt(Chip *chip, Cycles time)
{
	if (time < chip->nextEvent)
		chip->nextEvent = time;
}

/*
 * The peripherals. Read gives a register's value. Wrote follows a write, which REG already holds. Update catches up
 * with the time, asks to be woken, and returns the interrupts that are raised.
 */
uint32_t systemRead(Chip *chip, uint32_t place);
void systemWrote(Chip *chip, uint32_t place, uint32_t value);
bool rmtUpdate(Chip *chip);
uint32_t timerRead(Chip *chip, uint32_t offset);
void timerWrote(Chip *chip, uint32_t offset, uint32_t value, uint32_t before);
uint32_t timerUpdate(Chip *chip);
uint32_t flashRead(Chip *chip, uint32_t offset);
void flashWrote(Chip *chip, uint32_t offset, uint32_t value);
uint32_t gpioRead(Chip *chip, uint32_t offset);
void gpioWrote(Chip *chip, uint32_t offset, uint32_t value);
void gpioUpdate(Chip *chip);
bool pinLevel(Chip *chip, int pin);
bool inputSignal(Chip *chip, uint32_t signal);
int inputPin(Chip *chip, uint32_t signal);
int outputPin(Chip *chip, uint32_t signal);
uint32_t spiRead(Chip *chip, uint32_t offset);
void spiWrote(Chip *chip, uint32_t offset, uint32_t value);
void dmaWrote(Chip *chip, uint32_t offset, uint32_t value);
bool spiUpdate(Chip *chip);
uint32_t i2cRead(Chip *chip, uint32_t offset);
void i2cWrote(Chip *chip, uint32_t offset, uint32_t value);
bool i2cUpdate(Chip *chip);

/* A UART's signals in the GPIO matrix. */
#define DATA_SIGNAL(port) (6u + 3 * (port))
#define FLOW_SIGNAL(port) (7u + 3 * (port))
typedef struct {
	double baud;
	uint32_t dataBits, stopBits;
	enum { NO_PARITY, EVEN_PARITY, ODD_PARITY } parity;
} UartFormat;
void uartReset(Chip *chip, int port);
uint32_t uartRead(Chip *chip, int port, uint32_t offset);
void uartWrote(Chip *chip, int port, uint32_t offset, uint32_t value, uint32_t before);
bool uartUpdate(Chip *chip, int port);
bool uartRts(Chip *chip, int port);
UartFormat uartFormat(Chip *chip, int port);
void uartQueue(Chip *chip, int port, const uint16_t *characters, size_t count, Cycles pause);

/* addon.c: calls the function of that name in board.js's `Wires`. */
uint32_t callWire(Chip *chip, const char *name, uint32_t first, uint32_t second);
void exchangeSpi(Chip *chip, uint8_t *bytes, size_t count);

#endif
