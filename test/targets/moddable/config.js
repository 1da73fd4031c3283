/** The `config` that mcconfig makes of an example's manifest for esp32/nodemcu. */
export function configOf(manifest) {
  const config = { ...manifest.config };
  for (const [name, value] of Object.entries(manifest.platforms["esp32/nodemcu"].config))
    config[name] = typeof value === "object" ? { ...config[name], ...value } : value;
  return config;
}
