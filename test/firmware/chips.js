// The chips that run the Moddable images. board.js says what each supplies.
export const chips = [];
