export const VERSION = '0.4.0';
export const PREFIX = '/v0.4';
