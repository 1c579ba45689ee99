/** The most spheres whose presence one connection with `presence=subscribed` hears. */
export const MAX_SUBSCRIBED_SPHERES = 5;
