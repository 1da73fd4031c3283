// Takes the place of the SDK's `time` and `timer`, which only sending, polling and closing use.
export default {
  ticks: 0,
  repeat: (): void => undefined,
  schedule: (): void => undefined,
  clear: (): void => undefined,
};
