# LabCal with PostgreSQL and Redis. Its settings go in a file named .env: see docs/deployment.md.
name: labcal

x-labcal: &labcal
  build: .
  init: true
  restart: unless-stopped
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  environment:
    DATABASE_URL: postgres://labcal:${POSTGRES_PASSWORD:?Set it in .env}@postgres:5432/labcal
    CELERY_BROKER_URL: ${CELERY_BROKER_URL:-redis://redis:6379/0}
    LABCAL_SITE_URL: ${LABCAL_SITE_URL:?Set it in .env}
    # A proxy on this machine arrives from the gateway of the network below; no container does.
    LABCAL_TRUSTED_PROXY: ${LABCAL_TRUSTED_PROXY:-172.30.170.1}
    LABCAL_ALLOWED_HOSTS: ${LABCAL_ALLOWED_HOSTS:-}
    LABCAL_SECRET_KEY: ${LABCAL_SECRET_KEY:-}
    LABCAL_JOB_LOST_AFTER: ${LABCAL_JOB_LOST_AFTER:-30}
    LABCAL_DEBUG: ${LABCAL_DEBUG:-false}
    LABCAL_EMAIL_URL: ${LABCAL_EMAIL_URL:-}
    LABCAL_EMAIL_FROM: ${LABCAL_EMAIL_FROM:-labcal@localhost}
    LABCAL_IDLE_MINUTES: ${LABCAL_IDLE_MINUTES:-60}
    LABCAL_STUCK_AFTER: ${LABCAL_STUCK_AFTER:-30}
    LABCAL_LOG_LEVEL: ${LABCAL_LOG_LEVEL:-INFO}
  volumes:
    - data:/data
    - backups:/backups
  depends_on:
    migrate:
      condition: service_completed_successfully
    redis:
      condition: service_healthy

x-alive: &alive
  test: [CMD, labcal, process, check]
  interval: 60s
  timeout: 30s
  start_period: 60s

services:
  migrate:
    <<: *labcal
    command: [labcal, process, migrate]
    restart: "no"
    depends_on:
      postgres:
        condition: service_healthy

  web:
    <<: *labcal
    command: [labcal, process, web, --host, 0.0.0.0, --port, "8000"]
    ports:
      - 127.0.0.1:${LABCAL_PORT:-8000}:8000
    healthcheck:
      test:
        - CMD
        - python
        - -c
        - import urllib.request; urllib.request.urlopen("http://127.0.0.1:8000/healthz")
      interval: 15s
      timeout: 10s
      start_period: 60s

  # More of them: docker compose up --detach --scale worker=4
  worker:
    <<: *labcal
    command: [labcal, process, worker]
    healthcheck: *alive
    stop_grace_period: 60s

  scheduler:
    <<: *labcal
    command: [labcal, process, scheduler]
    healthcheck: *alive

  postgres:
    image: postgres:17
    restart: unless-stopped
    shm_size: 256mb
    environment:
      POSTGRES_USER: labcal
      POSTGRES_PASSWORD: ${POSTGRES_PASSWORD:?Set it in .env}
    volumes:
      - postgres:/var/lib/postgresql/data
    healthcheck:
      test: [CMD, pg_isready, --host, 127.0.0.1, --username, labcal]
      interval: 5s

  # It keeps nothing: jobs are rows in the database, and a lost message is sent again.
  redis:
    image: redis:7
    restart: unless-stopped
    command: [redis-server, --save, ""]
    healthcheck:
      test: [CMD, redis-cli, ping]
      interval: 5s

networks:
  default:
    ipam:
      config:
        - subnet: 172.30.170.0/24
          gateway: 172.30.170.1

volumes:
  data:
  backups:
  postgres:
