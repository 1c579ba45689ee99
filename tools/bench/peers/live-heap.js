// Preloaded into a server, which then says on SIGUSR2 how much it holds that is not garbage.
let readings = 0;
process.on('SIGUSR2', () => {
  globalThis.gc();
  const { heapUsed, external } = process.memoryUsage();
  console.log(`live heap ${++readings}: ${heapUsed + external} bytes`);
});
