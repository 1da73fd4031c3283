// Espruino's set takes a port's text straight to a subscribed reader between these two calls. Others need nothing.

/** A reader's method, and the last step of subscribing. Each format can have its own. */
export function openGate(): void {}
export {
  openGate as openCobsGate,
  openGate as openLineGate,
  openGate as openNmeaGate,
  openGate as openSlipGate,
};

/** The first step of unsubscribing. */
export function closeGate(_reader: object): void {}
