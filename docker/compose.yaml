# docker compose -f docker/compose.yaml up
services:
  timbrel:
    image: timbrel
    build:
      context: ..
      dockerfile: docker/Dockerfile
    # On this machine's loopback only. Set up TLS and tokens before you publish them further.
    ports:
      - 127.0.0.1:50051:50051
      - 127.0.0.1:9090:9090
    environment:
      TIMBREL_METRICS: 0.0.0.0:9090
      # Without an admin token the server classifies, but changes no models.
      TIMBREL_ADMIN_TOKEN: ${TIMBREL_ADMIN_TOKEN:-}
      TIMBREL_CLASSIFY_TOKEN: ${TIMBREL_CLASSIFY_TOKEN:-}
    volumes:
      - models:/models
    read_only: true
    cap_drop: [ALL]
    security_opt: ["no-new-privileges:true"]
    stop_grace_period: 30s
    restart: unless-stopped

volumes:
  models:
