import { render } from 'preact';
import { startAlerts } from './notifications/alerts';
import { App } from './shell/app';
import { instance } from './shell/instance';
import { watchAttention } from './store/attention';
import { home, session, startSession } from './store/home';
import { copies } from './store/instances';

copies.push(instance);
for (const op of ['AUTHENTICATED', 'VISIT_UPDATE'] as const)
  home.on(
    op,
    async () => home.state?.visits && (await import('./federation/copies')).copyForHosts(),
  );
home.on(
  'AUTHENTICATED',
  async () => session.info?.web_plugins && (await import('./plugins/manager')).startPlugins(),
);
watchAttention();
startAlerts();
render(<App />, document.body);
void startSession();
