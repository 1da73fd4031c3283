// Espruino's set takes a port's text straight to a subscribed reader between these two calls. Others need nothing.

/** The last step of subscribing. */
export function openGate(_reader: object): void {}

/** The first step of unsubscribing. */
export function closeGate(_reader: object): void {}
