import { join } from "node:path";
import { root } from "../../tools/files.js";
import { needsXsHost, passOnXs } from "../support/xs.js";

describe("XS under AddressSanitizer and UBSan", () => {
  needsXsHost({ sanitize: true });

  it("the C kernels match the portable ones, and survive any argument", function () {
    return passOnXs(this, "test/xs/kernels.sanitized.js", { sanitize: true }, [join(root, "LICENSE")]);
  });
});
