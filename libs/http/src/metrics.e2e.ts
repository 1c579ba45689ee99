import { freePort, HttpClient, startInstance } from '@eludris/testing';

it('counts requests by route pattern, and open connections, on a port of their own', async () => {
  const port = await freePort();
  const instance = await startInstance({
    services: ['pandemonium'],
    env: { METRICS_PORT: `${port}` },
  });
  await instance.connect();
  expect((await instance.pandemonium.get('/metrics?token=secret')).status).toBe(404);

  const text = (await new HttpClient(`http://127.0.0.1:${port}`).get('/metrics')).bytes.toString();
  expect(text).toContain('eludris_gateway_connections 1\n');
  expect(text).toMatch(
    /_seconds_count\{service="pandemonium",method="GET",route="other",status="404"\} 1\n/,
  );
  expect(text).toContain('process_resident_memory_bytes');
  expect(text).not.toContain('secret');
});
