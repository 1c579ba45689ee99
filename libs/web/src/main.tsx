import { render } from 'preact';
import { App } from './shell/app';
import { startSession } from './store/session';

render(<App />, document.body);
void startSession();
