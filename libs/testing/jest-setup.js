import { cleanUp } from './src/cleanup';

globalThis.afterAll(cleanUp);
