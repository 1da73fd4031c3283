import { findFiles } from "../files.js";

/** The source files of the entry points that run on a board. Each of their exports is in exactly one module. */
export const DEVICE_ENTRIES = [...findFiles("src", /^index\.ts$/), "targets/espruino/index.ts"];

/**
 * The Storage modules. A declaration belongs to the first one whose pattern matches its `file#name`. They are finer than
 * the entry points, because whatever a module declares takes RAM whether it is used or not.
 */
export const PARTS: Readonly<Record<string, RegExp>> = {
  "steadyio-nmea": /#(Empty|Bad)Field$|nmea-(reader|phase|fields)|scan-nmea/,
  steadyio:
    /#(defineError|isError|constant|WouldBlock|Overrun|EndOfStream|UnexpectedEof|InvalidInput|BrokenPipe)$|(io\/check|ring-buffer|codec\/(frame-reader|errors)|kernels\/\w+\/(bytes|check|view|ring|scan|gate|held-text))\.ts/,
  "steadyio-errors": /^src\/io\/errors.*#(?!BufferFull$)/,
  "steadyio-uart": /^src\/uart\//,
  "steadyio-serial": /espruino\/(uart-port|serial-setup)|line-settings/,
  "steadyio-exact": /transfer\/exact/,
  "steadyio-text": /io\/text\/|#textLength\d*$/,
  "steadyio-io": /^src\/io\//,
  "steadyio-buffers": /^src\/buffer\//,
  "steadyio-crc": /\/crc\.ts/,
  "steadyio-writer": /codec\/frame-writer/,
  "steadyio-lines": /codec\/line-|scan-line/,
  "steadyio-slip": /slip\.ts/,
  "steadyio-cobs": /cobs\.ts/,
  "steadyio-packets": /codec\/packet-/,
  "steadyio-nmea-writer": /codec\/nmea-writer/,
  "steadyio-splitter": /codec\/.*splitter/,
  "steadyio-codec": /^src\/codec\//,
  "steadyio-hal": /hal\/(line-)?errors|espruino\/board/,
  "steadyio-pins": /espruino\/(pins|input-pin|output-pin|clock)\.ts/,
  "steadyio-spi": /^src\/hal\/|espruino\/spi-/,
  "steadyio-i2c": /espruino\/i2c-|i2c\/scan/,
  "steadyio-eeprom": /i2c\/eeprom/,
  "steadyio-registers": /^src\/i2c\//,
  "steadyio-flash": /flash\/(nor-flash|flash-region|errors)|espruino\/flash/,
  "steadyio-flash-log": /stores\/(flash-)?log/,
  "steadyio-settings": /stores\/settings/,
  "steadyio-spi-nor": /^src\/flash\//,
  "steadyio-console": /^src\/console\//,
  "steadyio-at": /^src\/at\//,
  "steadyio-modbus": /^src\/modbus\//,
  "steadyio-async": /^src\/async\//,
  "steadyio-hil": /^src\/hil\//,
  "steadyio-tables": /^kernels\//,
};

/** The module that a declaration belongs to, if any. */
export function partOf({ file, name }: { file: string; name: string }): string | undefined {
  return Object.keys(PARTS).find((part) => PARTS[part].test(`${file}#${name}`));
}
