/** Waits until `probe` gives something, and returns that. */
export async function eventually(probe) {
  for (;;) {
    const found = await probe();
    if (found) return found;
    await new Promise((resolve) => setTimeout(resolve, 20));
  }
}
