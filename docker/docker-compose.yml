# The three services with MariaDB and a bus. From a checkout:
#   DATABASE_PASSWORD=<letters and digits> docker compose -f docker/docker-compose.yml up -d --build

x-logging: &logging
  driver: json-file
  options: { max-size: 10m, max-file: '3' }

x-build: &build
  context: ${ELUDRIS_PACKAGE:-..}
  dockerfile: docker/Dockerfile

x-service: &service
  restart: unless-stopped
  logging: *logging
  # `eludris deploy` sets this, so that a changed Eludris.toml restarts the services.
  labels: { eludris.settings: '${ELUDRIS_CONF_HASH:-}' }
  cap_drop: [ALL]
  security_opt: ['no-new-privileges:true']
  environment:
    DATABASE_URL: mysql://eludris:${DATABASE_PASSWORD:?set DATABASE_PASSWORD}@mariadb/eludris
    REDIS_URL: redis://keydb
    TRUSTED_PROXIES: ${TRUSTED_PROXIES:-}
    CLIENT_IP_HEADER: ${CLIENT_IP_HEADER:-}
    S3_URL: ${S3_URL:-}
    S3_REGION: ${S3_REGION:-}
    S3_ACCESS_KEY_ID: ${S3_ACCESS_KEY_ID:-}
    S3_SECRET_ACCESS_KEY: ${S3_SECRET_ACCESS_KEY:-}
    VOICE_SERVERS: ${VOICE_SERVERS:-}
    VOICE_SECRET: ${VOICE_SECRET:-}
    METRICS_PORT: ${METRICS_PORT:-}
    LOG_LEVEL: ${LOG_LEVEL:-}
  volumes:
    - ${ELUDRIS_CONF:-../Eludris.toml.example}:/instance/Eludris.toml:ro
    - files:/data
  # Lets `eludris import` reach a database on the host.
  extra_hosts: ['host.docker.internal:host-gateway']
  depends_on:
    mariadb: { condition: service_healthy }
    keydb: { condition: service_healthy }

x-healthcheck: &healthcheck
  interval: 10s
  timeout: 5s
  retries: 5
  start_period: 60s

services:
  oprish:
    <<: *service
    build: { <<: *build, target: oprish }
    networks: [default, calls]
    ports: ['${PUBLISH_ADDRESS:-0.0.0.0}:${OPRISH_PORT:-7159}:7159']
    healthcheck: { <<: *healthcheck, test: [CMD, eludris, health, oprish] }

  pandemonium:
    <<: *service
    build: { <<: *build, target: pandemonium }
    ports: ['${PUBLISH_ADDRESS:-0.0.0.0}:${PANDEMONIUM_PORT:-7160}:7160']
    healthcheck: { <<: *healthcheck, test: [CMD, eludris, health, pandemonium] }

  effis:
    <<: *service
    build: { <<: *build, target: effis }
    ports: ['${PUBLISH_ADDRESS:-0.0.0.0}:${EFFIS_PORT:-7161}:7161']
    healthcheck: { <<: *healthcheck, test: [CMD, eludris, health, effis] }

  # Runs when COMPOSE_PROFILES has `voice`. It can reach neither the database nor the bus.
  voice:
    profiles: [voice]
    build: { <<: *build, target: voice }
    restart: unless-stopped
    logging: *logging
    cap_drop: [ALL]
    security_opt: ['no-new-privileges:true']
    environment:
      VOICE_SECRET: ${VOICE_SECRET:-}
      VOICE_URL: ${VOICE_URL:-}
      VOICE_PUBLIC_ADDRESS: ${VOICE_PUBLIC_ADDRESS:-}
      VOICE_PORT: ${VOICE_PORT:-7162}
      VOICE_TURN_PORT: ${VOICE_TURN_PORT:-}
      LOG_LEVEL: ${LOG_LEVEL:-}
    networks: [calls]
    # Media passes through no proxy, so this is published on every address.
    ports:
      - '${VOICE_PORT:-7162}:${VOICE_PORT:-7162}'
      - '${VOICE_PORT:-7162}:${VOICE_PORT:-7162}/udp'
    healthcheck: { <<: *healthcheck, test: [CMD, eludris, health, voice] }

  mariadb:
    image: mariadb:10.11.19
    restart: unless-stopped
    logging: *logging
    environment:
      MARIADB_RANDOM_ROOT_PASSWORD: '1'
      MARIADB_DATABASE: eludris
      MARIADB_USER: eludris
      MARIADB_PASSWORD: ${DATABASE_PASSWORD:?set DATABASE_PASSWORD}
    volumes: ['database:/var/lib/mysql']
    healthcheck: { <<: *healthcheck, test: [CMD, healthcheck.sh, --connect, --innodb_initialized] }

  keydb:
    # Valkey runs on every CPU. On x86, `eludris deploy` picks KeyDB: eqalpha/keydb:x86_64_v6.3.4.
    image: ${BUS_IMAGE:-valkey/valkey:8.1.4}
    restart: unless-stopped
    logging: *logging
    # It holds nothing worth keeping, and only this file's network can reach it.
    command: [--save, '', --appendonly, 'no', --protected-mode, 'no']
    healthcheck:
      <<: *healthcheck
      test: [CMD-SHELL, '(keydb-cli ping || valkey-cli ping) 2>/dev/null | grep -q PONG']

  # Runs when COMPOSE_PROFILES has `https`, and gets its certificate by itself.
  caddy:
    profiles: [https]
    image: caddy:2.10.2
    restart: unless-stopped
    logging: *logging
    environment:
      ELUDRIS_DOMAIN: ${ELUDRIS_DOMAIN:-}
      VOICE_UPSTREAM: voice:${VOICE_PORT:-7162}
    networks: [default, calls, '${CADDY_NETWORK:-dual-stack}']
    ports: ['80:80', '443:443', '443:443/udp']
    volumes: ['./Caddyfile:/etc/caddy/Caddyfile:ro', 'certificates:/data']
    healthcheck: { <<: *healthcheck, test: [CMD, nc, -z, 127.0.0.1, '443'] }

networks:
  # Without IPv6 here, Docker would relay IPv6 visitors to Caddy from one address of its own. The
  # services stay on the default network, and so hear from Caddy over IPv4. It needs Docker 27.
  dual-stack:
    enable_ipv6: true
  ipv4-only: {}
  calls: {}

volumes:
  database:
  files:
  certificates:
