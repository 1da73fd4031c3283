// What the SDK has and @moddable/typings 5.6 lacks.
declare module "embedded:storage/flash" {
  const flash: { open(options: { path: string; mode?: "r" | "r+" }): import("./flash.js").ModdablePartition };
  export default flash;
}
