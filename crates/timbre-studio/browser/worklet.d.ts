// What an AudioWorklet's scope has and a window's does not.

declare const sampleRate: number;

declare class AudioWorkletProcessor {
  readonly port: MessagePort;
}

declare function registerProcessor(name: string, processor: unknown): void;
