import type { Front } from "../portable/front.js";

declare function native<F>(name: string): F;

export const spiDeviceWriteFront: Front = native("steadyio_spi_device_write");
export const spiDeviceTransferFront: Front = native("steadyio_spi_device_transfer");
export const spiDeviceWriteReadFront: Front = native("steadyio_spi_device_write_read");
export const spiDeviceWriteWriteFront: Front = native("steadyio_spi_device_write_write");
export const spiWriteFront: Front = native("steadyio_spi_write");
export const spiReadFront: Front = native("steadyio_spi_read");
export const spiTransferFront: Front = native("steadyio_spi_transfer");
export const pinWriteFront: Front = native("steadyio_pin_write");
export const pinReadFront: Front = native("steadyio_pin_read");
export const partitionReadFront: Front = native("steadyio_partition_read");
export const partitionProgramFront: Front = native("steadyio_partition_program");
export const clockNowFront: Front = native("steadyio_clock_now");
