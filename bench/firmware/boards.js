export { Board, imageUnavailable } from "../../test/firmware/board.js";
export { chips } from "../../test/firmware/chips.js";
