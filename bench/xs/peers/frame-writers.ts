// The usual way to encode each frame. All but the last fill `out`, and return how much of it.

const HEX_DIGITS = "0123456789ABCDEF";

export function line(payload: Uint8Array, out: Uint8Array): number {
  let size = payload.length;
  out.set(payload);
  out[size++] = 13;
  out[size++] = 10;
  return size;
}

export function delimited(payload: Uint8Array, out: Uint8Array): number {
  let size = payload.length;
  out.set(payload);
  out[size++] = out[size++] = out[size++] = 0xff;
  return size;
}

export function slip(payload: Uint8Array, out: Uint8Array): number {
  let size = 0;
  out[size++] = 0xc0;
  for (let i = 0, length = payload.length; i < length; i++) {
    const byte = payload[i];
    if (byte === 0xc0 || byte === 0xdb) {
      out[size++] = 0xdb;
      out[size++] = byte === 0xc0 ? 0xdc : 0xdd;
    } else out[size++] = byte;
  }
  out[size++] = 0xc0;
  return size;
}

/** For payloads of under 254 bytes. */
export function cobs(payload: Uint8Array, out: Uint8Array): number {
  const length = payload.length;
  let code = 0;
  out.set(payload, 1);
  for (let zero; (zero = payload.indexOf(0, code)) >= 0; code = zero + 1) out[code] = zero + 1 - code;
  out[code] = length + 1 - code;
  out[length + 1] = 0;
  return length + 2;
}

export function ubx(payload: Uint8Array, out: Uint8Array): number {
  const end = 6 + payload.length;
  let a = 0;
  let b = 0;
  out[0] = 0xb5;
  out[1] = 0x62;
  out[4] = payload.length;
  out.set(payload, 6);
  for (let i = 2; i < end; i++) b += a += out[i];
  out[end] = a;
  out[end + 1] = b;
  return end + 2;
}

export function nmea(payload: Uint8Array, out: Uint8Array): number {
  let size = payload.length;
  let sum = 0;
  for (let i = 0; i < size; i++) sum ^= payload[i];
  out[0] = 0x24;
  out.set(payload, 1);
  out[++size] = 0x2a;
  out[++size] = HEX_DIGITS.charCodeAt(sum >> 4);
  out[++size] = HEX_DIGITS.charCodeAt(sum & 15);
  out[++size] = 13;
  out[++size] = 10;
  return size + 1;
}

function angle(degrees: number, width: number): string {
  const size = Math.abs(degrees);
  return (Math.floor(size) * 100 + (size % 1) * 60).toFixed(5).padStart(width, "0");
}

export function gga(
  time: number,
  lat: number,
  lon: number,
  satellites: number,
  hdop: number,
  height: number,
): ArrayBuffer {
  const place = `${angle(lat, 10)},${lat < 0 ? "S" : "N"},${angle(lon, 11)},${lon < 0 ? "W" : "E"}`;
  const quality = `1,${String(satellites).padStart(2, "0")},${hdop.toFixed(2)}`;
  const body = `GNGGA,${time.toFixed(2).padStart(9, "0")},${place},${quality},${height.toFixed(1)},M,`;
  let sum = 0;
  for (let i = 0, length = body.length; i < length; i++) sum ^= body.charCodeAt(i);
  return ArrayBuffer.fromString(`$${body}*${HEX_DIGITS[sum >> 4]}${HEX_DIGITS[sum & 15]}\r\n`);
}
