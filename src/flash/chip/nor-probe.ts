import { checkInteger } from "../../io/check.js";
import type { IoError } from "../../io/errors/error.js";
import { InvalidSfdp, NoFlashChip, UnknownFlashChip } from "../errors.js";
import { checkPowerOfTwo, ChipLayout, MAX_CHIP_SIZE, MAX_ERASE_TYPES, MAX_PAGE_SIZE } from "./geometry.js";
import type { NorCommands } from "./nor-commands.js";
import { leaveMakersModes } from "./nor-recovery.js";
import { SfdpReader } from "./sfdp.js";
import type { SpiNorOptions } from "./spi-nor-options.js";
import {
  correctFourByteErases,
  fourByteExitOf,
  fourByteFlagOf,
  GD25LQ256,
  keepsHighAddressByte,
  layoutFromId,
  useMakersFourByteOpcodes,
} from "./vendors.js";

const READ_ID = 0x9f;
const ENTER_FOUR_BYTE_MODE = 0xb7;
const WRITE_HIGH_ADDRESS_BYTE = 0xc5;
export const THREE_BYTE_REACH = 0x1000000;

/** @allocates */
function layoutFromOptions(options: SpiNorOptions): ChipLayout {
  const layout = new ChipLayout();
  const eraseTypes = options.eraseTypes ?? [{ size: 4096, opcode: 0x20 }];
  layout.reset(options.size ?? 0, options.pageSize ?? 256);
  checkPowerOfTwo("pageSize", layout.pageSize, 1, MAX_PAGE_SIZE);
  checkInteger("the number of eraseTypes", eraseTypes.length, 1, MAX_ERASE_TYPES);
  for (let type = 0; type < eraseTypes.length; type++) {
    checkPowerOfTwo("an erase size", eraseTypes[type].size, 1, 0x40000000);
    checkInteger("an erase opcode", eraseTypes[type].opcode, 1, 0xfe);
    layout.setErase(type, eraseTypes[type].size, eraseTypes[type].opcode);
  }
  if (options.size !== undefined || options.detect === false)
    checkInteger("size", layout.size, 1, MAX_CHIP_SIZE);
  if (layout.size % layout.smallestErase())
    throw new Error("size must be a multiple of the smallest erase size");
  return layout;
}

/** Finds out which chip is there, how it is laid out, and how to address it. */
export class NorProbe {
  jedecId: number = 0;
  readonly layout: ChipLayout = new ChipLayout();
  source: "sfdp" | "id" | "options" | undefined = undefined;
  /** Whether addresses have four bytes through opcodes of their own, or through a mode of the chip. */
  fourByteOpcodes: boolean = false;
  fourByteMode: boolean = false;
  private readonly commands: NorCommands;
  private readonly sfdp: SfdpReader;
  private readonly given: ChipLayout;
  private readonly detects: boolean;

  constructor(commands: NorCommands, options: SpiNorOptions) {
    this.commands = commands;
    this.sfdp = new SfdpReader(commands);
    this.given = layoutFromOptions(options);
    this.detects = options.detect ?? true;
  }

  /** The chip must be awake and idle. Work that it has suspended gets `timeoutMs` to end. */
  run(timeoutMs: number): undefined | IoError {
    this.fourByteOpcodes = this.fourByteMode = false;
    // A warm reset may have left 4-byte mode on, and some chips then want four bytes for SFDP too.
    const error =
      this.readId() ||
      this.commands.adapt(this.jedecId) ||
      leaveMakersModes(this.commands, this.jedecId, timeoutMs) ||
      this.setFourByteMode(false) ||
      this.findLayout() ||
      this.findAddressing();
    this.commands.addressBytes = this.fourByteOpcodes || this.fourByteMode ? 4 : 3;
    return error;
  }

  /** Reads the JEDEC ID, which also shows that a chip is there. */
  readId(): undefined | IoError {
    const maker = this.commands.query(READ_ID, 3);
    if (typeof maker !== "number") return maker;
    const id = (maker << 16) | (this.commands.reply[1] << 8) | this.commands.reply[2];
    if (id === 0 || id === 0xffffff) return NoFlashChip;
    this.jedecId = id;
    return undefined;
  }

  setFourByteMode(on: boolean): undefined | IoError {
    const commands = this.commands;
    const error = commands.sendLatched(on ? ENTER_FOUR_BYTE_MODE : fourByteExitOf(this.jedecId), 0, 0);
    if (error || on || !keepsHighAddressByte(this.jedecId)) return error;
    return commands.sendLatched(WRITE_HIGH_ADDRESS_BYTE, 0, 1);
  }

  private findLayout(): undefined | IoError {
    let unknown: IoError = UnknownFlashChip;
    if (this.detects) {
      const error = this.sfdp.readBasic(this.layout) || this.sfdp.keepUniformErases(this.layout);
      if (error && error !== InvalidSfdp) return error;
      if (error && this.sfdp.hasSignature) unknown = error;
      this.source = error ? "id" : "sfdp";
      if (error ? layoutFromId(this.jedecId, this.layout) : this.layout.smallestErase()) return undefined;
    }
    this.layout.copyFrom(this.given);
    this.source = "options";
    return this.given.size ? undefined : unknown;
  }

  private findAddressing(): undefined | IoError {
    const fromSfdp = this.source === "sfdp";
    if (this.layout.size <= THREE_BYTE_REACH && !(fromSfdp && this.sfdp.fourBytesOnly)) return undefined;
    const opcodes = fromSfdp && this.sfdp.useFourByteOpcodes(this.layout);
    if (typeof opcodes !== "boolean") return opcodes;
    if (opcodes) correctFourByteErases(this.jedecId, this.layout);
    this.fourByteOpcodes = opcodes || useMakersFourByteOpcodes(this.jedecId, this.layout);
    if (this.fourByteOpcodes) return undefined;
    // Where neither the table nor the user vouches for 4-byte mode, the chip has to show it.
    const vouched = fromSfdp ? this.sfdp.hasFourByteMode : this.source === "options";
    const works = vouched || this.jedecId === GD25LQ256 || this.showsFourByteMode();
    if (typeof works !== "boolean") return works;
    this.fourByteMode = works;
    if (!works) this.layout.size = THREE_BYTE_REACH;
    return undefined;
  }

  private showsFourByteMode(): boolean | IoError {
    const commands = this.commands;
    const flag = fourByteFlagOf(this.jedecId);
    if (!flag) return false;
    const on = this.setFourByteMode(true) || commands.query(flag >> 8, 1);
    if (typeof on !== "number") return on;
    const off = this.setFourByteMode(false) || commands.query(flag >> 8, 1);
    return typeof off === "number" ? (on & ~off & flag) !== 0 : off;
  }
}
