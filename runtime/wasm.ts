// All kernels and all models share one WASM memory. Nothing lives there between calls.

export const PAGE_BYTES = 65536;

/** Views on the whole shared memory. They are stale after the next `reserveShared`. */
export interface SharedViews {
  bytes: Uint8Array;
  words: Uint32Array;
  floats: Float32Array;
  doubles: Float64Array;
}

let memory: WebAssembly.Memory | undefined;
let views: SharedViews | undefined;

function sharedMemory(): WebAssembly.Memory {
  memory ??= new WebAssembly.Memory({ initial: 1 });
  return memory;
}

/** The size of the WASM memory that all models share: 0 until a kernel has been loaded. */
export function sharedMemoryBytes(): number {
  return memory ? memory.buffer.byteLength : 0;
}

/** Grows the shared memory to reach the address `end`. */
export function reserveShared(end: number): SharedViews {
  if (views && views.bytes.length >= end) return views;
  const missingPages = Math.ceil((end - sharedMemory().buffer.byteLength) / PAGE_BYTES);
  if (missingPages > 0) sharedMemory().grow(missingPages);
  const buffer = sharedMemory().buffer;
  views = {
    bytes: new Uint8Array(buffer),
    words: new Uint32Array(buffer),
    floats: new Float32Array(buffer),
    doubles: new Float64Array(buffer),
  };
  return views;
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
