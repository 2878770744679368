// What Emscripten writes beside the module.
declare module 'timersim-wasm' {
  export interface Module {
    stringToNewUTF8(text: string): number;
    UTF8ToString(address: number): string;
    _timersim_reply(request: number): number;
    _free(address: number): void;
  }
  export default function load(options: { wasmBinary: ArrayBuffer | Uint8Array }): Promise<Module>;
}
