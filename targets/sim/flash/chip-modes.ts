/** A mode that earlier firmware can leave a `SimFlashChip` in. docs/flash.md tells what ends each. */
export type SimChipMode = "continuous-read" | "quad" | "auto-increment" | "otp" | "suspended" | "second-die";

const MACRONIX = 0xc2;
const SST = 0xbf;

/** The opcode that ends a mode on a maker's chips. */
export function exitOf(mode: SimChipMode, maker: number): number {
  if (mode === "auto-increment") return 0x04;
  if (mode === "otp") return maker === MACRONIX ? 0xc1 : 0x04;
  if (mode === "suspended") return maker === MACRONIX || maker === SST ? 0x30 : 0x7a;
  return mode === "second-die" ? 0xc2 : 0xff;
}

/** Whether a chip in a mode carries out a command. Where it would reach other cells, it reads blank and writes nothing. */
export function carriesOut(
  mode: SimChipMode,
  readsStatus: boolean,
  reads: boolean,
  writes: boolean,
): boolean {
  if (mode === "continuous-read" || mode === "quad") return false;
  if (mode === "auto-increment") return readsStatus;
  return !writes && (mode === "suspended" || !reads);
}
