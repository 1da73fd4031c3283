// The SDK's SPI, Digital and partition classes, in the SDK's own shape, on the XS test host's C.
import Time from "time";

declare function native<F>(name: string): F;

export class SPI {
  declare write: (buffer: Uint8Array) => void;
  declare transfer: (buffer: Uint8Array) => void;

  set transform(_: boolean) {}

  /** A case opens one bus for each side, so none may count as open. */
  flush(): never {
    throw new Error("closed");
  }
}
SPI.prototype.write = native("host_echo_spi_write");
SPI.prototype.transfer = native("host_echo_spi_transfer");

class DigitalBank {
  static readonly Input: number = 0;
  static readonly Output: number = 8;

  read(): number {
    return 0;
  }

  write(_bits: number): void {}
}
DigitalBank.prototype.read = native("host_bank_read");
DigitalBank.prototype.write = native("host_bank_write");

export class Digital extends DigitalBank {
  static readonly Rising: number = 1;

  override read(): number {
    return super.read() ? 1 : 0;
  }

  override write(value: number): void {
    super.write(Number(value) ? ~0 : 0);
  }
}

export class Partition {
  declare read: (buffer: Uint8Array, address: number) => void;
  declare write: (buffer: Uint8Array, address: number) => void;

  status(): { size: number; blockLength: number } {
    return { size: 4096, blockLength: 4096 };
  }

  eraseBlock(): void {}

  close(): void {}
}
Partition.prototype.read = native("host_ram_partition_read");
Partition.prototype.write = native("host_ram_partition_write");

Object.defineProperty(Time, "ticks", { get: native("host_ticks") });
