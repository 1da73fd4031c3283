/** The receiver has no fix for this long. */
const SECONDS_TO_FIX = 3;
const LAP_SECONDS = 600;
/** Positions are in ten-thousandths of a minute of arc, so that every engine gives the same digits. */
const CENTRE_LATITUDE = (46 * 60 + 30) * 10000;
const CENTRE_LONGITUDE = (7 * 60 + 45) * 10000;

/** @allocates */
function padded(value: number, width: number): string {
  const digits = "0000" + value;
  return digits.slice(digits.length - width);
}

/** @allocates */
function angle(units: number, degreeDigits: number): string {
  const minutes = Math.floor(units / 10000);
  return (
    padded(Math.floor(minutes / 60), degreeDigits) + padded(minutes % 60, 2) + "." + padded(units % 10000, 4)
  );
}

/** Two parabolas that pass for a sine over one lap. */
function wave(second: number): number {
  const half = LAP_SECONDS / 2;
  const height = Math.floor(((second % half) * (half - (second % half))) / 10);
  return second % LAP_SECONDS < half ? height : -height;
}

/** @allocates */
function sentence(body: string): string {
  let sum = 0;
  for (let i = 0; i < body.length; i++) sum ^= body.charCodeAt(i);
  return "$" + body + "*" + (0x100 + sum).toString(16).slice(1).toUpperCase() + "\r\n";
}

/** @allocates */
function sentencesAt(second: number): string {
  const hour = (12 + Math.floor(second / 3600)) % 24;
  const time = padded(hour, 2) + padded(Math.floor(second / 60) % 60, 2) + padded(second % 60, 2) + ".00";
  if (second < SECONDS_TO_FIX)
    return sentence("GPGGA," + time + ",,,,,0,00,99.9,,,,,,") + sentence("GPGLL,,,,," + time + ",V,N");
  const latitude = angle(CENTRE_LATITUDE + wave(second), 2);
  const position = latitude + ",N," + angle(CENTRE_LONGITUDE + wave(second + LAP_SECONDS / 4), 3) + ",E,";
  return (
    sentence("GPGGA," + time + "," + position + "1,09,0.9,1480.0,M,48.0,M,,") +
    sentence("GPGLL," + position + time + ",A,A")
  );
}

/**
 * What a receiver sends on laps of a field: a GGA and a GLL sentence for each of `seconds`, beginning at second
 * `first`. The first three seconds of all have no fix.
 * @allocates
 */
export function generateTrack(seconds: number, first: number = 0): Uint8Array {
  let text = "";
  for (let second = first; second < first + seconds; second++) text += sentencesAt(second);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}
