import type { Dependencies } from '@eludris/http';
import type { VoiceServers } from './servers';
import type { Steering } from './steering';

/** Loads the steering only where there are voice servers, or once there is a call. */
export class Calls {
  private steering: Promise<Steering> | undefined;

  constructor(private readonly dependencies: Dependencies) {}

  async start(): Promise<void> {
    const { config, database } = this.dependencies;
    const leftOver = await database.db
      .selectFrom('voice_seats')
      .select('id')
      .limit(1)
      .executeTakeFirst();
    if (leftOver !== undefined || config.voiceHosting.servers.length > 0) await this.servers();
  }

  async servers(): Promise<VoiceServers> {
    this.steering ??= import('./steering').then(({ Steering }) => new Steering(this.dependencies));
    return (await this.steering).servers;
  }

  async stop(): Promise<void> {
    await (await this.steering)?.stop();
  }
}
