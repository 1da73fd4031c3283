import { defineError, type IoError } from "../../io/errors/error.js";

/** No value has this key, or no key follows it. */
export const SettingNotFound: IoError<"NotFound"> = defineError("NotFound", "there is no such setting");

/** A value exceeds the store's `maxLength`, or the buffer that is to take it. */
export const SettingTooLong: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "a setting is longer than the store's maxLength, or than the buffer for it",
);

/** The values exceed the store's `capacity`, or one sector. */
export const SettingsFull: IoError<"OutOfMemory"> = defineError(
  "OutOfMemory",
  "the settings do not fit: remove some, or raise capacity or sectorSize",
);

/** A stored change cannot be read. The store is mounted all the same. */
export const SettingsDamaged: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "a stored change is damaged, so a setting may be older or missing: the others can be used",
);

/** The store was used before a successful `mount()`. */
export const SettingsNotMounted: IoError<"NotConnected"> = defineError(
  "NotConnected",
  "the settings are not mounted: call mount() first",
);

/** The flash holds something that the store did not write. */
export const SettingsForeignData: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the flash holds data that is not settings: use another region, or erase it with startFormat()",
);

/** The settings were written in a later format. */
export const SettingsNewerFormat: IoError<"Unsupported"> = defineError(
  "Unsupported",
  "the settings have a newer format: update steadyio, or erase them with startFormat()",
);

/** The settings were written with another write size, sector size or region. */
export const SettingsWrongGeometry: IoError<"InvalidData"> = defineError(
  "InvalidData",
  "the settings were made for another region, sector size or write size: restore those, or erase them with startFormat()",
);

/** The flash cannot be divided into sectors that the store can use. */
export const SettingsDoNotFit: IoError<"InvalidInput"> = defineError(
  "InvalidInput",
  "settings need an open flash with two or more sectors of whole erase blocks: check its size and sectorSize",
);
