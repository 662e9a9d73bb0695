# A whole lab's server. docs/running.md says what goes into .env.

x-gclims: &gclims
  build: .
  init: true
  restart: unless-stopped
  volumes:
    - data:/data
  environment:
    DATABASE_URL: postgres://gclims:${POSTGRES_PASSWORD:?set it in .env}@postgres/gclims
    REDIS_URL: redis://:${REDIS_PASSWORD:?set it in .env}@redis/0
    GCLIMS_SECRET_KEY: ${GCLIMS_SECRET_KEY:?set it in .env}
    GCLIMS_HOSTS: ${GCLIMS_HOSTS:?set it in .env}
    GCLIMS_LISTEN: 0.0.0.0
    GCLIMS_PORT: "8000"
    # These are passed on if .env sets them.
    GCLIMS_TLS_PROXY:
    GCLIMS_IDLE_MINUTES:
    GCLIMS_RATE_LIMIT:
    GCLIMS_JOB_LEASE:
    GCLIMS_URL:
    GCLIMS_EMAIL_URL:
    GCLIMS_EMAIL_FROM:
    GCLIMS_SIGNALS_TO:
    GCLIMS_S3_BUCKET:
    GCLIMS_S3_URL:
    AWS_ACCESS_KEY_ID:
    AWS_SECRET_ACCESS_KEY:
    AWS_DEFAULT_REGION:

services:
  web:
    <<: *gclims
    command: gclims serve --no-worker
    ports:
      - "${GCLIMS_PUBLISH:-8000}:8000"
    depends_on:
      postgres:
        condition: service_healthy
      redis:
        condition: service_healthy
    healthcheck:
      test: >-
        python -c "import http.client, os;
        web = http.client.HTTPConnection('127.0.0.1', int(os.environ['GCLIMS_PORT']));
        web.request('GET', '/ready/'); exit(web.getresponse().status != 200)"
      interval: 10s
      timeout: 8s
      start_period: 60m  # an upgrade backs up and migrates first

  worker:
    <<: *gclims
    command: >-
      celery -A lims.celery worker --concurrency ${GCLIMS_WORKERS:-2}
      --without-gossip --without-heartbeat --without-mingle
    stop_grace_period: 1m
    depends_on: &migrated
      web:
        condition: service_healthy
    healthcheck:
      test: celery -A lims.celery inspect ping --timeout 15 --destination "celery@$$(hostname)"
      interval: 60s
      timeout: 45s
      start_period: 60s

  beat:
    <<: *gclims
    command: celery -A lims.celery beat
    depends_on: *migrated
    healthcheck:
      test: find "$${TMPDIR:-/tmp}/gclims-beat" -mmin -1 | grep -q .
      interval: 30s
      start_period: 60s

  postgres:
    image: postgres:15
    restart: unless-stopped
    environment:
      POSTGRES_USER: gclims
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?set it in .env}
      POSTGRES_INITDB_ARGS: --encoding=UTF8 --locale=C.UTF-8
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      # Over TCP, since the server that initialises the volume listens on its socket alone.
      test: pg_isready --host 127.0.0.1 --username gclims
      interval: 5s
      start_period: 60s

  redis:
    image: redis:7
    restart: unless-stopped
    user: redis
    environment:
      REDISCLI_AUTH: ${REDIS_PASSWORD:?set it in .env}
    # It keeps nothing: the database knows which jobs are left.
    command: ["redis-server", "--save", "", "--requirepass", "${REDIS_PASSWORD:?set it in .env}"]
    healthcheck:
      test: redis-cli ping | grep -q PONG
      interval: 5s

volumes:
  data:
  postgres:
