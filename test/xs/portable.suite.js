import { findFiles } from "../../tools/files.js";
import { needsXsHost, passOnXs } from "../support/xs.js";

for (const kernels of ["c", "portable"])
  describe(`XS with the ${kernels} kernels`, () => {
    needsXsHost();
    for (const file of findFiles("test", /\.(portable|alloc|xs)\.js$/))
      it(file, function () {
        return passOnXs(this, file, { kernels });
      });
  });
