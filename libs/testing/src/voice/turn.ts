import { tempFolder } from '../cleanup';
import { freePort, TestProcess } from '../processes';

/** A coturn that takes TCP and relays on loopback. Gives `[voice.turn]` for it. */
export async function startTurn(): Promise<{ urls: string[]; secret: string }> {
  const [folder, port, secret] = [tempFolder(), await freePort(), 'shared with the relay'];
  await new TestProcess('turnserver', [
    ...['-n', '--no-cli', '--no-udp', '--no-tls', '--no-dtls', '--realm=test', '--log-file=stdout'],
    ...[
      '--listening-ip=127.0.0.1',
      `--listening-port=${port}`,
      '--relay-ip=127.0.0.1',
      '--allow-loopback-peers',
    ],
    ...[
      '--use-auth-secret',
      `--static-auth-secret=${secret}`,
      `--pidfile=${folder}/pid`,
      `--db=${folder}/db`,
    ],
  ]).printed(/Total General servers/);
  return { urls: [`turn:127.0.0.1:${port}?transport=tcp`], secret };
}
