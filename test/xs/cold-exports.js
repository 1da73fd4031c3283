/** The exports that need no benchmark case, because they handle no byte, field, frame or record. */
export const COLD = [
  // They tell an object's state.
  /\.(available|badSectors|buffer|busy|capacity|errorCode|length|limit|otherFrames|position|progress|remaining|start|unwritten)$/,
  /\.(readReady|writeReady|checkReadable|checkWritable)$/,
  /\.(maxRecordLength|startPosition|endPosition|eraseSize|pageSize|jedecId|geometrySource|isProtected)$/,
  // They begin, end or redirect a job.
  /\.(assumeInitialized|cancel|clear|flush|initialize|pause|seek|truncate|unsubscribe)$/,
  // They set up a device, or wait for one.
  /\.(drain|poll|sendBreak|setBaud|sleep|startClear|startErase|startFormat|unlock|wake)$/,
  /^Tmp102\.(set\w+|readAlert|startConversion)$/,
  /^scan$/,
  // They are parts of any case's own code, or a stream with no bytes.
  /^(isError|checkFlashRange)$/,
  /^Empty\./,
];
