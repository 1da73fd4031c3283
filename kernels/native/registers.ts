import type { Fronts } from "../portable/front.js";

declare function native<F>(name: string): F;

export const registerFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  readUint8: native("steadyio_register_read_uint8"),
  readInt8: native("steadyio_register_read_int8"),
  readUint16: native("steadyio_register_read_uint16"),
  readInt16: native("steadyio_register_read_int16"),
  readUint24: native("steadyio_register_read_uint24"),
  readInt24: native("steadyio_register_read_int24"),
  readUint32: native("steadyio_register_read_uint32"),
  readInt32: native("steadyio_register_read_int32"),
  writeUint8: native("steadyio_register_write_uint8"),
  writeInt8: native("steadyio_register_write_int8"),
  writeUint16: native("steadyio_register_write_uint16"),
  writeInt16: native("steadyio_register_write_int16"),
  writeUint24: native("steadyio_register_write_uint24"),
  writeInt24: native("steadyio_register_write_int24"),
  writeUint32: native("steadyio_register_write_uint32"),
  writeInt32: native("steadyio_register_write_int32"),
  readBytes: native("steadyio_register_read_bytes"),
  writeBytes: native("steadyio_register_write_bytes"),
  updateBits: native("steadyio_register_update_bits"),
  get: native("steadyio_register_get"),
  set: native("steadyio_register_set"),
  waitForBits: native("steadyio_register_wait_for_bits"),
  waitFor: native("steadyio_register_wait_for"),
  readValue: native("steadyio_register_read_value"),
});
export const i2cDeviceFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  exchangeInPlace: native("steadyio_i2c_exchange"),
  read: native("steadyio_i2c_read"),
  write: native("steadyio_i2c_write"),
  writeRead: native("steadyio_i2c_write_read"),
});
export const eepromFronts: Fronts = /* @__PURE__ */ Object.freeze<Fronts>({
  read: native("steadyio_eeprom_read"),
  write: native<object>("steadyio_eeprom_write"),
  flush: native<object>("steadyio_eeprom_flush"),
});
