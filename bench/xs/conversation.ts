// Cases in which a program and a device take turns. Ours has our driver, and plain code the SDK's Serial.
import { ModdableClock } from "steadyio/moddable";
import { Uart } from "steadyio/uart";
import type { Case, Results } from "../case.js";
import { Driver } from "./driver.js";
import { Serial } from "./host.js";

/** Begins the turn of this index, where the program speaks first. */
export type Opener = ((turn: number) => void) | undefined | void;

export interface Conversation {
  readonly name: string;
  /** What the device says in each turn, in one burst. */
  readonly turns: readonly Uint8Array[];
  readonly repeats: number;
  /** Whether a person says it, so that the line pauses after each chunk. */
  readonly isTyped?: boolean;
  ours(uart: Uart, clock: ModdableClock, results: Results): Opener;
  peer(open: (options: ConstructorParameters<typeof Serial>[0]) => Serial, results: Results): Opener;
}

export const bytesOf = (text: string): Uint8Array => new Uint8Array(ArrayBuffer.fromString(text));

/** The host plays a turn through a pointer, which a collection must not move. */
function outsideHeap(bytes: Uint8Array): Uint8Array {
  const copy = new Uint8Array(new SharedArrayBuffer(bytes.length));
  copy.set(bytes);
  return copy;
}

/** Both sides must send the same bytes, and find the same. */
export function caseOf(conversation: Conversation): Case {
  const { name, repeats, isTyped } = conversation;
  const turns = conversation.turns.map(outsideHeap);

  function passOf(
    results: Results,
    plays: (() => void)[],
    open: Opener,
    serial: Serial,
    wire: Serial | Driver,
  ): () => void {
    const sent = new Uint8Array(4096);
    return () => {
      if (results.inspect && wire === serial) serial.takeSent(new Uint8Array(0));
      for (let repeat = 0; repeat < repeats; repeat++)
        for (let turn = 0; turn < plays.length; turn++) {
          // Only plain code needs this, so both pay for it.
          serial.empty();
          if (open) open(turn);
          plays[turn]();
          results.count++;
          if (results.inspect) results.inspect(sent, wire.takeSent(sent));
        }
    };
  }

  return {
    name,
    bytes: repeats * turns.reduce((sum, turn) => sum + turn.length, 0),
    chunked: true,
    ours(results, chunkSize) {
      const driver = new Driver();
      Object.assign(driver.port, { isTerminal: isTyped });
      const open = conversation.ours(new Uart(driver.port), new ModdableClock(), results);
      const plays = turns.map((turn) => driver.passOf(turn, chunkSize, isTyped ? chunkSize : turn.length));
      return passOf(results, plays, open, new Serial({}), driver);
    },
    peer(results, chunkSize) {
      const open = conversation.peer((options) => new Serial(options), results);
      const plays = turns.map((turn) => Serial.passOf(turn, chunkSize));
      return passOf(results, plays, open, Serial.latest, Serial.latest);
    },
  };
}
