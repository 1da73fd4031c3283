// What the interpreter has and @types/espruino lacks.

interface Serial {
  unsetup(): void;
  removeListener(event: string, listener: (text: string) => void): void;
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
  function on(event: "errorFlag", listener: () => void): void;
  function removeListener(event: "errorFlag", listener: () => void): void;
  function toString(data: Uint8Array | ArrayBufferLike): string;
  function CRC32(data: Uint8Array): number;
}

declare function require(name: "Flash"): typeof Flash;
declare function setTimeout(callback: () => void, ms: number): number;
declare function setInterval(callback: () => void, ms: number): number;
