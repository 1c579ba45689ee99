export { cleanUp, onCleanUp, tempFolder } from './cleanup';
export { GatewayClient } from './gateway-client';
export { HttpClient, multipart, type Reply } from './http-client';
export { isDeployed, prepareInstance, startInstance, TestInstance } from './instance';
export { freePort, run, TestProcess } from './processes';
export { createDatabase, hasPrograms, startMariaDb, startRedis } from './servers';
export { eventually } from './waiting';
export { fixture } from './fixtures';
