import { render } from 'preact';
import { startAlerts } from './notifications/alerts';
import { App } from './shell/app';
import { watchAttention } from './store/attention';
import { startSession } from './store/session';

watchAttention();
startAlerts();
render(<App />, document.body);
void startSession();
