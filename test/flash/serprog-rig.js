import { SimUartPort } from "steadyio/sim";
import { Uart } from "steadyio/uart";
import { Serprog } from "../../examples/serprog/serprog.ts";
import { rig } from "./support.js";

/** The programmer on a simulated board. `ask` sends bytes, lets time pass, and gives what came back. */
export function serprogRig() {
  const made = rig({ size: 0x1000, jedecId: 0xef4014 });
  made.port = new SimUartPort(made.clock);
  new Serprog(new Uart(made.port, { receiveBuffer: 512 }), made.device, made.clock);
  made.ask = (bytes) => {
    const reply = [];
    made.port.onTransmit = (buf, offset, length) => {
      for (let i = 0; i < length; i++) reply.push(buf[offset + i]);
    };
    made.port.play(new Uint8Array(bytes));
    made.clock.run(150);
    return reply;
  };
  return made;
}

/** The command that sends `bytes` to the chip, and then reads from it. */
export function spiOperation(bytes, readLength) {
  return [0x13, bytes.length & 0xff, bytes.length >> 8, 0, readLength & 0xff, readLength >> 8, 0].concat(
    bytes,
  );
}
