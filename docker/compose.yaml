# See docs/deployment.md. Run make-secrets.sh first: there are no default passwords.
name: planproof

x-planproof: &planproof
  image: planproof:local
  pull_policy: build
  build:
    context: ..
    dockerfile: docker/Dockerfile
  init: true
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]

x-client: &client
  PLANPROOF_SERVER: server:50551
  PLANPROOF_TLS_CA: /run/secrets/tls_cert
  PLANPROOF_TOKEN_FILE: /run/secrets/token

x-listener: &listener
  PLANPROOF_TLS_CERT: /run/secrets/tls_cert
  PLANPROOF_TLS_KEY: /run/secrets/tls_key
  PLANPROOF_READ_TOKEN_FILE: /run/secrets/read_token

services:
  mysql:
    image: mysql:8.4
    restart: unless-stopped
    environment:
      MYSQL_DATABASE: planproof
      MYSQL_USER: planproof
      MYSQL_PASSWORD_FILE: /run/secrets/db_password
      MYSQL_RANDOM_ROOT_PASSWORD: "yes"
    secrets: [db_password]
    volumes: ["database:/var/lib/mysql"]
    healthcheck:
      # Over TCP, which is off while the image sets the database up.
      test: [CMD, mysqladmin, ping, --host, 127.0.0.1, --silent]
      interval: 10s
      start_period: 2m

  server:
    <<: *planproof
    command: [serve, --listen, "0.0.0.0:50551"]
    restart: unless-stopped
    stop_grace_period: 40s
    depends_on:
      mysql: { condition: service_healthy }
    environment:
      <<: [*client, *listener]
      PLANPROOF_DB_FILE: /run/secrets/db_url
    secrets: [db_url, token, read_token, tls_cert, tls_key]
    ports: ["50551:50551"]
    healthcheck:
      test: [CMD, planproof, health, --server, "localhost:50551"]
      interval: 30s
      timeout: 20s
      start_period: 1m

  web:
    <<: *planproof
    command: [web, --listen, "0.0.0.0:8055", --out, /results]
    restart: unless-stopped
    depends_on:
      server: { condition: service_healthy }
    environment:
      <<: [*client, *listener]
      SSL_CERT_FILE: /run/secrets/tls_cert
    secrets: [token, read_token, tls_cert, tls_key]
    volumes: ["results:/results"]
    ports: ["8055:8055"]
    healthcheck:
      test: [CMD, python, -c, "import urllib.request; urllib.request.urlopen('https://localhost:8055/health')"]
      interval: 30s
      timeout: 20s
      start_period: 1m

  # Start it from the host's timer, which then sees its exit status: docker compose run --rm nightly
  nightly:
    <<: *planproof
    profiles: [jobs]
    command: [nightly, /etc/planproof/nightly.toml]
    depends_on:
      server: { condition: service_healthy }
    environment: *client
    secrets: [token, tls_cert]
    volumes:
      - "${PLANPROOF_EXPORT:-./export}:/export:ro"
      - "./nightly.toml:/etc/planproof/nightly.toml:ro"
      - "results:/results"

volumes:
  database:
  results:

secrets:
  db_password: { file: secrets/db_password }
  db_url: { file: secrets/db_url }
  token: { file: secrets/token }
  read_token: { file: secrets/read_token }
  tls_cert: { file: secrets/tls_cert }
  tls_key: { file: secrets/tls_key }
