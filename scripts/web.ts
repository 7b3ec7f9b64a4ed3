export async function buildWebTargets(): Promise<void> {}
