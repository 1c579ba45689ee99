import { timeOfId, type Id } from '@eludris/client';
import type { JSX } from 'preact';
import { formatMoment } from '../ui/formats';

export const SessionName = ({
  session: { id, client, platform, ip },
}: {
  session: { id: Id; client: string; platform: string; ip?: string };
}): JSX.Element => (
  <span class="grow session-name">
    <bdi>{client}</bdi> on <bdi>{platform}</bdi>{' '}
    <small class="muted">
      Since {formatMoment(timeOfId(id))}
      {ip && `, from ${ip}`}
    </small>
  </span>
);
