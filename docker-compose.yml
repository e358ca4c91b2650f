# docker compose up                          the service, on port 8000
# docker compose run --rm trainer train …    trains on files in ./data; the service follows
# docker compose up proxy                    two replicas behind nginx, on port 8080
name: evapora

x-service: &service
  build: {context: ., target: serving}
  environment:
    EVAPORA_API_KEYS: ${EVAPORA_API_KEYS:-}
    EVAPORA_WORKERS: ${EVAPORA_WORKERS:-1}
  volumes: ["registry:/registry:ro"]
  read_only: true
  tmpfs: [/tmp]
  cap_drop: [ALL]
  security_opt: ["no-new-privileges:true"]
  restart: unless-stopped
  stop_grace_period: 30s

services:
  service:
    <<: *service
    ports: ["${EVAPORA_PUBLISH:-127.0.0.1}:8000:8000"]

  trainer:
    profiles: [train]
    build: {context: ., target: training}
    volumes: ["registry:/registry", "${EVAPORA_DATA:-./data}:/data:ro"]

  replica-1: &replica
    <<: *service
    profiles: [replicas]

  replica-2: *replica

  proxy:
    profiles: [replicas]
    image: nginxinc/nginx-unprivileged:1.28-alpine
    ports: ["${EVAPORA_PUBLISH:-127.0.0.1}:8080:8080"]
    volumes: ["./deploy/nginx.conf:/etc/nginx/nginx.conf:ro"]
    restart: unless-stopped
    depends_on:
      # nginx looks up the replicas' addresses when it starts, so it restarts with them.
      replica-1: &healthy {condition: service_healthy, restart: true}
      replica-2: *healthy

volumes:
  registry:
