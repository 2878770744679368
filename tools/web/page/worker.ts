// Runs the core away from the page. The first message is the WebAssembly, and the rest are requests.
import load, { type Module } from 'timersim-wasm';

let loaded: Promise<Module> | undefined;

function reply(core: Module, request: string): string {
  const address = core.stringToNewUTF8(request);
  const text = core.UTF8ToString(core._timersim_reply(address));
  core._free(address);
  return text;
}

onmessage = async ({ data }: MessageEvent<ArrayBuffer | string>) => {
  try {
    if (typeof data === 'string') postMessage(reply(await loaded!, data));
    else loaded = load({ wasmBinary: data });
  } catch (error) {
    reportError(error);  // Core hears of it, and starts again.
  }
};
