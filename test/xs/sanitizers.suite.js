import { join } from "node:path";
import { findFiles, root } from "../../tools/files.js";
import { needsXsHost, passOnXs } from "../support/xs.js";

describe("XS under AddressSanitizer and UBSan", () => {
  needsXsHost({ sanitize: true });

  // Each compares C kernels with the portable ones, and gives them arguments that no sane caller passes.
  for (const file of findFiles("test/xs", /\.sanitized\.js$/))
    it(file, function () {
      return passOnXs(this, file, { sanitize: true }, [join(root, "LICENSE")]);
    });
});
