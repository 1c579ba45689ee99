export { createOutbound, TooLargeError, type Fetched, type Outbound } from './client';
export { checkedUrl, isPublic, MAX_URL_LENGTH, OutboundError } from './guarded';
export { createPoster, type PostAnswer, type Poster } from './poster';
export { lastingRequests, NotConnected, type LastingRequest } from './lasting';
