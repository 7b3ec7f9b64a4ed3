export async function buildMicrocontrollers(): Promise<void> {}
