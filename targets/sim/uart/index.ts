export { SimCable, SimRs485Bus, type SimRs485BusOptions } from "./links.js";
export { SimUartPort, type SimUartPortOptions } from "./port.js";
