name: shaftbook

x-shaftbook: &shaftbook
  build: {context: .., dockerfile: docker/Dockerfile}
  env_file: .env
  environment:
    DATABASE_URL: postgres://shaftbook:${POSTGRES_PASSWORD:?Set it in docker/.env}@postgres/shaftbook
    REDIS_URL: redis://redis/0
    SHAFTBOOK_ALIVE_FILE: /tmp/alive
  volumes: [data:/data]
  init: true
  restart: unless-stopped

x-celery: &celery
  <<: *shaftbook
  depends_on:
    web: {condition: service_healthy}
    redis: {condition: service_healthy}
  stop_grace_period: 2m
  healthcheck:
    test: [CMD-SHELL, 'find "$$SHAFTBOOK_ALIVE_FILE" -mmin -2 | grep -q .']
    start_period: 2m

services:
  migrate:
    <<: *shaftbook
    command: [shaftbook, migrate]
    depends_on:
      postgres: {condition: service_healthy}
    restart: "no"

  # It does not depend on Redis: technicians can record without it.
  web:
    <<: *shaftbook
    ports: ["${LISTEN:-127.0.0.1:8000}:8000"]
    depends_on:
      migrate: {condition: service_completed_successfully}
    stop_grace_period: 40s
    healthcheck:
      test: [CMD, python, -c, "from urllib.request import urlopen; urlopen('http://127.0.0.1:8000/healthz')"]
      interval: 10s
      timeout: 15s
      start_period: 30m # After an upgrade it may first derive all due dates again.

  worker-quick:
    <<: *celery
    command: [celery, --app=shaftbook, worker, --queues=quick, --concurrency=2]

  worker-long:
    <<: *celery
    command: [celery, --app=shaftbook, worker, --queues=long, --concurrency=1]

  worker-chores:
    <<: *celery
    command: [celery, --app=shaftbook, worker, --queues=chores, --concurrency=2]

  beat:
    <<: *celery
    command: [celery, --app=shaftbook, beat]

  postgres:
    image: postgres:15
    environment:
      POSTGRES_USER: shaftbook
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in docker/.env}
    volumes: [postgres:/var/lib/postgresql/data]
    restart: unless-stopped
    healthcheck:
      test: [CMD, pg_isready, --host=127.0.0.1, --username=shaftbook]
      interval: 5s
      start_period: 1m

  # It keeps nothing: the database knows which jobs are waiting.
  redis:
    image: redis:7
    command: [redis-server, --save, "", --appendonly, "no"]
    restart: unless-stopped
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

volumes:
  data:
  postgres:
