import { cleanUp } from './src/cleanup';
import { assertContractKept } from './src/contract';

globalThis.afterAll(cleanUp);
globalThis.afterEach(assertContractKept);
