// All kernels and all models share one WASM memory, as scratch: nothing lives there between calls.

const PAGE_BYTES = 65536;
/**
 * Below this lie the kernels' static data. All kernels share those bytes, so each writes its own
 * anew at every call. It must equal `SCRATCH_START` in kernels/lib/call.ts.
 */
export const SCRATCH_START = 1024;

/** Views on the whole shared memory. They are stale after the next `reserveScratch`. */
export interface Scratch {
  bytes: Uint8Array;
  words: Uint32Array;
  floats: Float32Array;
  doubles: Float64Array;
}

let memory: WebAssembly.Memory | undefined;
let scratch: Scratch | undefined;

function sharedMemory(): WebAssembly.Memory {
  memory ??= new WebAssembly.Memory({ initial: 1 });
  return memory;
}

/** The size of the WASM memory that all models share: 0 until a kernel has been loaded. */
export function sharedMemoryBytes(): number {
  return memory ? memory.buffer.byteLength : 0;
}

/** Grows the shared memory to reach the address `end`. */
export function reserveScratch(end: number): Scratch {
  if (scratch && scratch.bytes.length >= end) return scratch;
  const missingPages = Math.ceil((end - sharedMemory().buffer.byteLength) / PAGE_BYTES);
  if (missingPages > 0) sharedMemory().grow(missingPages);
  const buffer = sharedMemory().buffer;
  scratch = {
    bytes: new Uint8Array(buffer),
    words: new Uint32Array(buffer),
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
  };
  return scratch;
}

/** A kernel's exports, loaded at first use, or `undefined` where WASM or its SIMD is missing. */
export function lazyExports<Exports>(compile: () => WebAssembly.Module): () => Exports | undefined {
  let tried = false;
  let exports: Exports | undefined;
  return () => {
    if (tried) return exports;
    tried = true;
    try {
      exports = new WebAssembly.Instance(compile(), { env: { memory: sharedMemory() } })
        .exports as Exports;
    } catch (_noWasmHere) {
      exports = undefined;
    }
    return exports;
  };
}
