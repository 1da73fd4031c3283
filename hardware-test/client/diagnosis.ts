import { HIL_PROTOCOL_VERSION } from "../../src/hil/protocol.js";
import { HilError } from "./error.js";
import { quoted } from "./text.js";

/** What came back from a port on which no session could be opened. */
export interface Symptoms {
  readonly place: string;
  readonly baud: number;
  readonly noise: string;
  readonly echoed: boolean;
  readonly greeted: boolean;
}

/** Names the likely reason why no agent answered. */
export function diagnose({ place, baud, noise, echoed, greeted }: Symptoms): HilError {
  const fail = (message: string): HilError => new HilError("TimedOut", "not-run", message);
  if (greeted)
    return fail(
      `the agent on ${place} speaks but opens no session: check the wire to its RX pin, and that the board does not keep resetting`,
    );
  if (echoed)
    return fail(`${place} sends back what it is sent: its TX and RX are joined, or a terminal echoes`);
  if (!noise)
    return fail(
      `no answer on ${place}: check that the agent runs, that its baud rate is ${baud}, and that TX and RX are crossed`,
    );
  // Text read at the wrong rate becomes bytes of all values, of which little more than a third are printable.
  const text = noise.replace(/[^\t\r\n -~]/g, "");
  if (text.length < noise.length * 0.75)
    return fail(`only garbage arrives on ${place}: the baud rate is probably wrong (this end uses ${baud})`);
  return fail(
    `the board on ${place} is not running the agent at ${baud} baud: it prints ${quoted(text.trim())}`,
  );
}

/** Says which side to update. */
export function versionMismatch(place: string, version: number): HilError {
  const remedy =
    version > HIL_PROTOCOL_VERSION ? "upgrade the steadyio package" : "rebuild and flash the agent";
  const message = `the agent on ${place} speaks protocol version ${version}, and this client version ${HIL_PROTOCOL_VERSION}: ${remedy}`;
  return new HilError("Unsupported", "not-run", message);
}
