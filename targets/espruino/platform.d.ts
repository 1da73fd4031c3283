// What the interpreter has and @types/espruino lacks.

interface Serial {
  unsetup(): void;
  /** The smallest boards lack it. */
  flush?(): void;
  on(event: "framing" | "parity", listener: () => void): void;
  removeListener(event: string, listener: (text: string) => void): void;
  removeAllListeners(event: string): void;
  /** What `setup` was given last. */
  _options?: { rx?: Pin; tx?: Pin; errors?: boolean };
  /** Where the interpreter keeps an event's listeners. */
  "#ondata"?: unknown[];
}

interface SPI {
  send(data: Uint8Array): Uint8Array;
}

interface Uint8Array {
  set(text: string, offset?: number): void;
}

declare namespace E {
  function getConsole(): string | null;
  function setConsole(device: Serial | null, options?: { force: boolean }): void;
  function on(event: "errorFlag" | "init" | "kill", listener: (flags?: string[]) => void): void;
  function removeListener(event: "errorFlag" | "init" | "kill", listener: () => void): void;
  function toString(data: Uint8Array | ArrayBufferLike): string;
  function CRC32(data: Uint8Array): number;
}

declare function require(name: "Flash"): typeof Flash;
declare function peek32(address: number): number;
declare function setTimeout(callback: () => void, ms: number): number;
declare function setInterval(callback: () => void, ms: number): number;
