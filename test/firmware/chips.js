// The chips that run the Moddable images. board.js says what each supplies.
import { rp2040 } from "./rp2040/chip.js";

export const chips = [rp2040];
