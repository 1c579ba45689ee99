import {
  createDatabase,
  freePort,
  prepareInstance,
  startMariaDb,
  startTcpProxy,
  type TcpProxy,
  type TestInstance,
  TestServer,
} from '@eludris/testing';

export interface Cluster {
  instance: TestInstance;
  mariadb: TestServer;
  redis: TestServer;
  /** Between the gateways and Redis. */
  subscriberLink: TcpProxy;
  oprish: TestServer[];
  pandemonium: TestServer[];
}

/** Two of each service, on a MariaDB and a Redis that are ours to break. */
export async function startCluster(): Promise<Cluster> {
  const mariadb = await startMariaDb();
  const instance = await prepareInstance({
    deployed: true,
    env: { DATABASE_URL: await createDatabase(mariadb.url) },
  });
  const { redis } = instance;
  if (!redis) throw new Error('A deployed instance has a Redis');
  const subscriberLink = await startTcpProxy(redis.url);

  const pair = async (service: 'oprish' | 'pandemonium', env: object) =>
    Promise.all(
      [new URL(instance[service].url).port, `${await freePort()}`].map((port) => {
        const launch = () =>
          instance.spawn(['start', service], { ...env, [`${service.toUpperCase()}_PORT`]: port });
        return new TestServer(`http://127.0.0.1:${port}`, launch, (child) =>
          child.printed(/is running/),
        ).start();
      }),
    );
  const [oprish, pandemonium] = await Promise.all([
    pair('oprish', {}),
    pair('pandemonium', { REDIS_URL: subscriberLink.url }),
  ]);
  return { instance, mariadb, redis, subscriberLink, oprish, pandemonium };
}
