// The C++ core in a worker, which can be stopped whatever it is doing.
import { content } from './content';
import type { Commands } from './requests';

/** The core cannot do what was asked, and the message says why. */
export class Refusal extends Error {}
/** The request was given up, and nobody wants its reply. */
export class Stopped extends Error {}

const workerUrl = URL.createObjectURL(new Blob([content.worker], { type: 'text/javascript' }));
let wasm: Promise<ArrayBuffer> | undefined;

async function unpack(base64: string): Promise<ArrayBuffer> {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length).map((_, i) => text.charCodeAt(i));
  return new Response(new Blob([bytes]).stream().pipeThrough(new DecompressionStream('gzip'))).arrayBuffer();
}

/** Half of a surrogate pair is no character, and the core would refuse the whole request. */
const wellFormed = (_key: string, value: unknown) =>
  typeof value === 'string' ? value.replace(/\p{Surrogate}/gu, '\uFFFD') : value;

export class Core {
  private worker?: Promise<Worker>;
  private waiting: { resolve(reply: string): void; reject(why: Error): void }[] = [];
  private lastReply: Promise<unknown> = Promise.resolve();

  async ask<Name extends keyof Commands>(
    command: Name, request: Parameters<Commands[Name]>[0]): Promise<ReturnType<Commands[Name]>> {
    const replied = new Promise<string>((resolve, reject) => this.waiting.push({ resolve, reject }));
    this.lastReply = replied.catch(() => {});
    (this.worker ??= this.start()).then(
      worker => worker.postMessage(JSON.stringify({ ...request, command }, wellFormed)),
      error => this.stop(new Refusal(`the simulator could not start: ${error}`)));
    const reply = JSON.parse(await replied);
    if ('error' in reply) throw new Refusal(reply.error);
    return reply;
  }

  /** Waits for the requests under way, and stops them if they take long. A new worker costs time too. */
  async clear(patience = 150): Promise<void> {
    const awaited = this.lastReply;
    const timer = setTimeout(() => this.lastReply === awaited && this.stop(), patience);
    await awaited;
    clearTimeout(timer);
  }

  stop(why: Error = new Stopped()): void {
    if (this.waiting.length === 0) return;
    this.worker?.then(worker => worker.terminate(), () => {});
    this.worker = undefined;
    for (const { reject } of this.waiting.splice(0)) reject(why);
    this.waiting = [];  // A last reply from the old worker finds nobody.
  }

  private async start(): Promise<Worker> {
    const { waiting } = this;
    const worker = new Worker(workerUrl);
    worker.onmessage = ({ data }) => waiting.shift()?.resolve(data);
    worker.onerror = event => {
      event.preventDefault();
      if (waiting === this.waiting) this.stop(new Refusal(`the simulator stopped: ${event.message}`));
    };
    worker.postMessage(await (wasm ??= unpack(content.wasm)));
    return worker;
  }
}

/** For requests that are always quick, so that they never wait behind a run. */
export const quickCore = new Core();
