import { END_OF_LIST, END_OF_WORD } from "../../../kernels/portable/protocol-codes.js";
import { putText, textLength } from "../../../kernels/portable/utf8.js";

/** The text as UTF-8. It runs no C, so a preloaded module can call it. @allocates */
export function encode(text: string): Uint8Array {
  const bytes = new Uint8Array(textLength(text));
  putText(bytes, 0, bytes.length, text);
  return bytes;
}

/** Appends the words to `bytes` in the form that kernels search, and returns it. @allocates */
export function appendList(bytes: number[], words: readonly ArrayLike<number>[]): number[] {
  for (let i = 0; i < words.length; i++) {
    for (let at = 0; at < words[i].length; at++) bytes.push(words[i][at]);
    bytes.push(END_OF_WORD);
  }
  bytes.push(END_OF_LIST);
  return bytes;
}
