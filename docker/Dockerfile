# One image for each service: build with --target oprish, pandemonium, effis or voice.
# The context is the root of a checkout or of the installed package.
ARG NODE_IMAGE=node:26.13.0-trixie-slim

FROM ${NODE_IMAGE} AS build
WORKDIR /source
COPY . .
# The installed package is built already, and has no sources.
RUN if [ -d apps ]; then npm ci --include=dev --ignore-scripts && npm run build; fi
# COPY keeps the modes that the host's umask gave, and the services do not run as the files' owner.
RUN chmod -R a+rX package.json dist && chmod a+x dist/eludris.js

FROM ${NODE_IMAGE} AS dependencies
WORKDIR /app
COPY --from=build /source/package.json ./
COPY --from=build /source/dist/lockfile.json ./package-lock.json
# Only the SQLite driver for older Node has an install script.
RUN npm ci --omit=dev --ignore-scripts

FROM ${NODE_IMAGE} AS runtime
COPY --from=dependencies /app /app
COPY --from=build /source/dist /app/dist
RUN ln -s /app/dist/eludris.js /usr/local/bin/eludris && mkdir /data /instance && chown node:node /data
ENV NODE_ENV=production ELUDRIS_ADDRESS=0.0.0.0 ELUDRIS_DATA=/data
# Mount Eludris.toml here.
WORKDIR /instance
USER node
ENTRYPOINT ["eludris"]

FROM runtime AS oprish
EXPOSE 7159
HEALTHCHECK --interval=10s --start-period=60s CMD ["eludris", "health", "oprish"]
CMD ["start", "oprish"]

FROM runtime AS pandemonium
EXPOSE 7160
HEALTHCHECK --interval=10s --start-period=60s CMD ["eludris", "health", "pandemonium"]
CMD ["start", "pandemonium"]

FROM runtime AS voice
EXPOSE 7162 7162/udp
HEALTHCHECK --interval=10s --start-period=60s CMD ["eludris", "health", "voice"]
CMD ["start", "voice"]

FROM runtime AS effis
EXPOSE 7161
HEALTHCHECK --interval=10s --start-period=60s CMD ["eludris", "health", "effis"]
CMD ["start", "effis"]
