// The chips that run the Moddable images. board.js says what each supplies.
import { esp32c3 } from "./esp32c3/chip.js";
import { rp2040 } from "./rp2040/chip.js";

export const chips = [esp32c3, rp2040];
