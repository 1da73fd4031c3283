import { NoAcknowledge, unwrap } from "steadyio";
import { SpiNor } from "steadyio/flash";
import { SpiDevice } from "steadyio/hal";
import { Tmp102 } from "steadyio/i2c";
import { SimBoard, SimRegisterChip } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { equal, near, ok, throws } from "../../support/assert.js";

const smallBoard = (options) => new SimBoard(Object.assign({ flashChip: { size: 8192 } }, options));

describe("SimBoard", () => {
  it("wires its parts, and passes each its options", () => {
    const board = smallBoard({ tmp102: { celsius: -4 }, uart1: { isTerminal: true }, pins: 2 });
    const flash = new SpiNor(new SpiDevice(board.spi, board.flashSelect), board.clock);
    unwrap(flash.open());
    equal(flash.size, 8192);
    equal(new Tmp102(board.i2c).readCelsius(), -4);
    ok(board.uart1.isTerminal && !board.uart0.isTerminal);
    board.pins[0].write(1);
    equal(board.pins.map((pin) => pin.read()).join(), "1,0");
  });

  it("has one time, so a long I2C transfer overflows a UART's FIFO", () => {
    const board = smallBoard();
    const uart = new Uart(board.uart0);
    board.uart0.play(new Uint8Array(200));
    board.i2c.device(0x48).read(new Uint8Array(199), 0, 199);
    near(board.clock.now(), 18, 1e-6);
    board.clock.run(1);
    equal(uart.dropped, 72);
  });
});

describe("SimI2cBus", () => {
  it("holds drivers to the contract of a real bus", () => {
    const bus = smallBoard({ i2c: { maxTransfer: 4 } }).i2c;
    const buf = new Uint8Array([9, 0, 0, 0, 0]);
    equal(bus.device(0x48), bus.device(0x48));
    throws(() => bus.device(0x48).write(buf, 0, 0), "length");
    throws(() => bus.device(0x48).writeRead(buf, 1, buf, 0, 5), "length");
    throws(() => bus.device(0x80), "address");
    throws(() => bus.attach(0x48, new SimRegisterChip()), "taken");
    equal(bus.transactions, 0);
    bus.attach(0x10, new SimRegisterChip({ size: 8 }));
    equal(bus.device(0x10).write(buf, 0, 2), NoAcknowledge);
  });
});
