import type * as Portable from "../portable/protocols.js";

declare function native<F>(name: string): F;

export const takeTyping: typeof Portable.takeTyping = native("steadyio_take_typing");
export const queueOutput: typeof Portable.queueOutput = native("steadyio_queue_output");
export const splitWords: typeof Portable.splitWords = native("steadyio_split_words");
export const findCommand: typeof Portable.findCommand = native("steadyio_find_command");
export const readArguments: typeof Portable.readArguments = native("steadyio_read_arguments");
export const catchThrown: typeof Portable.catchThrown = native("steadyio_catch_thrown");
