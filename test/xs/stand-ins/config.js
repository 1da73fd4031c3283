// mc/config. A test fills it before it starts an example.
export default {};
