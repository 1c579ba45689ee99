/** The part of the package that we use. It brings no types of its own. */
declare module 'web-push' {
  export function getVapidHeaders(
    audience: string,
    subject: string,
    publicKey: string,
    privateKey: string,
    contentEncoding: 'aes128gcm',
  ): { Authorization: string };

  export function generateRequestDetails(
    subscription: { endpoint: string; keys: { p256dh: string; auth: string } },
    payload: string,
    options: { TTL: number; topic: string; urgency: 'high' },
  ): { headers: Record<string, string | number>; body: Buffer };
}
