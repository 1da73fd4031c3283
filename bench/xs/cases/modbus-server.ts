import { defineCases } from "../define.js";
import { modbusCases } from "../modbus.js";

defineCases(({ binary }) => modbusCases("server", binary));
