// Takes the place of the SDK's `time` and `timer`, which only sending and closing use.
export default { ticks: 0 };
